// A proof goes through a work tree's folders as the walk would. It notes the few that the walk must see for itself.
import type { ReadFolder } from "../../git/repo/footprint.js";
import type { FolderTree } from "../../git/repo/index-tree.js";
import { type Entry, lstatIfPresent } from "../../system/files.js";
import { inside } from "../../system/paths.js";
import { isOursToRead, mayBeWorkTree } from "./look.js";
import { isOtherSystem } from "./passed-over.js";

/** Paths from the top of a work tree. No repo, and nothing to warn of, lies outside them. */
export interface Leads {
  folders: string[];
  links: string[];
}

const marksARepo = ({ name }: Entry): boolean => name === ".git" || name === "HEAD" || isOtherSystem(name);

/** Leaves out the folders of which only a listing tells whether they are a git dir, or another system's repo. */
export function withoutMarked(tree: FolderTree): FolderTree {
  const isMark = (name: string): boolean => name === "refs" || name === "objects" || isOtherSystem(name);
  for (const [folder, names] of tree) if (names.some(isMark)) tree.delete(folder);
  return tree;
}

function mayHoldRepo({ path, stats, contents }: ReadFolder): boolean {
  if (contents === "files") return mayBeWorkTree(path, stats);
  if (contents === "expected") return !isOursToRead(stats) || lstatIfPresent(`${path}/.git`) !== undefined;
  return contents === "unknown" || contents.some(marksARepo);
}

export function noteLeads(leads: Leads, read: ReadFolder): void {
  const { folder, contents } = read;
  if (folder !== "" && mayHoldRepo(read)) leads.folders.push(folder);
  else if (typeof contents !== "string")
    for (const entry of contents) if (entry.isSymbolicLink()) leads.links.push(inside(folder, entry.name));
}
