// What looks like a repo and gets no row. Each is a warning, so that no silence reads as clean.
import { existsSync } from "node:fs";
import { type Entry, listFolderSync, realPath } from "../../system/files.js";
import { withTilde } from "../../system/paths.js";
import { fsPath } from "../../text/bytes.js";

const OTHER_SYSTEMS = new Map([
  [".jj", "jj"],
  [".hg", "Mercurial"],
  [".sl", "Sapling"],
]);

export function isOtherSystem(entry: Entry): boolean {
  return OTHER_SYSTEMS.has(entry.name) && entry.isDirectory();
}

/** `marker` is the entry of the folder that shows whose it is. */
export function otherSystemWarning(path: string, marker: string): string {
  return `not scanned: ${withTilde(path)} is a ${OTHER_SYSTEMS.get(marker)} repo with no .git`;
}

const isWorkTree = (path: string): boolean => existsSync(fsPath(`${path}/.git`));

/** The work tree that a link leads to, or else with `looksInside` those right inside the folder that it leads to. */
export function workTreesBehind(link: string, looksInside: boolean): string[] {
  try {
    if (isWorkTree(link)) return [realPath(link)];
    if (!looksInside) return [];
    const folder = realPath(link);
    const subfolders = listFolderSync(folder).filter((entry) => entry.isDirectory());
    return subfolders.map(({ name }) => `${folder}/${name}`).filter(isWorkTree);
  } catch {
    // It leads to a file, or nowhere.
    return [];
  }
}

export function linkWarning(link: string, workTrees: string[]): string {
  const target = workTrees.length > 1 ? `${workTrees.length} repos` : `the repo ${withTilde(workTrees[0] ?? "")}`;
  return `not scanned: ${withTilde(link)} is a link to ${target}, and followsymlinks is off`;
}
