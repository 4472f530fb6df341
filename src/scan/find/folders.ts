import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { causeOf, errorCode, isMissing } from "../../system/errors.js";
import { type Entry, listFolder, listFolderSync, realPath, statIfPresent } from "../../system/files.js";
import { withTilde, xdgDir } from "../../system/paths.js";
import { fsPath } from "../../text/bytes.js";
import type { Matcher } from "./globs.js";
import { isOtherSystem, otherSystemWarning, workTreesBehind } from "./passed-over.js";

export interface FolderRules {
  /** 0 is unlimited. A root is at depth 0. */
  maxDepth: number;
  followSymlinks: boolean;
  isSkipped: Matcher;
  isExcluded: Matcher;
  isPruned?: Matcher;
  isUserActive?(): boolean;
}

export type Sighting =
  | { kind: "work-tree" | "git-dir"; path: string }
  | { kind: "folder"; path: string; entries: Entry[] }
  | { kind: "link"; path: string; workTrees: string[] }
  | { kind: "passed-over"; warning: string };

interface Folder {
  path: string;
  depth: number;
  inRepo: boolean;
  /** The parent's device if its link count matched its subfolders, false if it did not, and absent if unchecked. */
  countsLinks?: number | false;
}

const PARALLEL_READS = 8;
const SLICE_MS = 3;

const USER = process.geteuid?.();

/**
 * Lists a folder, unless it can hold no repo. Most folders have no subfolder, and where the file system counts
 * subfolders as links, a stat shows that for half the price of a listing. The count is trusted only on a device
 * where it was right for the parent.
 */
function listUnlessLeaf({ path, countsLinks }: Folder): { entries: Entry[]; countsLinks: number | false } | undefined {
  if (countsLinks === false) return { entries: listFolderSync(path), countsLinks };
  const { nlink, dev, uid, mode } = statSync(fsPath(path));
  const isReadable = uid === USER && (mode & 0o500) === 0o500;
  if (nlink === 2 && dev === countsLinks && isReadable && !existsSync(fsPath(`${path}/.git`))) return undefined;
  const entries = listFolderSync(path);
  return { entries, countsLinks: nlink === 2 + entries.filter((entry) => entry.isDirectory()).length && dev };
}

function looksLikeGitDir(entries: Entry[]): boolean {
  const has = (name: string): boolean => entries.some((entry) => entry.name === name);
  return has("HEAD") && has("objects") && has("refs");
}

/**
 * Reports every work tree and git dir under the roots, and each folder outside them. Folders outside repos are read
 * first and in parallel, so that most repos turn up early. The far more numerous ones inside repos are read
 * synchronously, which costs a third less, in slices short enough not to delay a key.
 */
export async function walkFolders(
  roots: Folder[],
  rules: FolderRules,
  report: (sighting: Sighting) => void,
  signal?: AbortSignal,
): Promise<void> {
  const outside: Folder[] = [];
  const inside: Folder[] = [];
  // Only a symlink or a second root can lead to a folder twice.
  const depths = rules.followSymlinks || roots.length > 1 ? new Map<string, number>() : undefined;
  const trash = join(xdgDir("DATA"), "Trash");

  function enqueue(folder: Folder): void {
    const earlier = depths?.get(folder.path);
    if (earlier !== undefined && (rules.maxDepth === 0 || earlier <= folder.depth)) return;
    depths?.set(folder.path, folder.depth);
    (folder.inRepo ? inside : outside).push(folder);
  }

  function fail(path: string, error: unknown): void {
    if (isMissing(error) || errorCode(error) === "ELOOP") return;
    report({ kind: "passed-over", warning: `cannot read ${withTilde(path)}: ${causeOf(error)}` });
  }

  function consider(entry: Entry, parent: Folder, inRepo: boolean, countsLinks?: number | false): void {
    let path = parent.path === "/" ? `/${entry.name}` : `${parent.path}/${entry.name}`;
    try {
      if (rules.isExcluded(path) || rules.isPruned?.(entry.name) || path === trash) return;
      if (entry.isSymbolicLink() && !rules.followSymlinks) {
        const workTrees = workTreesBehind(path, !inRepo && !rules.isSkipped(entry.name));
        if (workTrees.length > 0) report({ kind: "link", path, workTrees });
        return;
      }
      if (entry.isSymbolicLink()) {
        if (!statIfPresent(path)?.isDirectory()) return;
        path = realPath(path);
        if (rules.isExcluded(path)) return;
      }
      if (rules.isSkipped(entry.name) && !statIfPresent(join(path, ".git"))) return;
      enqueue({ path, depth: parent.depth + 1, inRepo, countsLinks: !rules.followSymlinks && countsLinks });
    } catch (error) {
      fail(path, error);
    }
  }

  function visit(folder: Folder, entries: Entry[], countsLinks?: number | false): void {
    const { path } = folder;
    const isWorkTree = entries.some(({ name }) => name === ".git");
    if (isWorkTree) report({ kind: "work-tree", path });
    const isGitDir = looksLikeGitDir(entries);
    if (isGitDir) report({ kind: "git-dir", path });
    const inRepo = folder.inRepo || isWorkTree || isGitDir;
    if (!inRepo) report({ kind: "folder", path, entries });
    const marker = isWorkTree ? undefined : entries.find(isOtherSystem);
    if (marker) report({ kind: "passed-over", warning: otherSystemWarning(path, marker.name) });
    if ((isGitDir && !isWorkTree) || (rules.maxDepth > 0 && folder.depth >= rules.maxDepth)) return;
    for (const entry of entries) {
      const leadsOn = entry.isDirectory() || entry.isSymbolicLink();
      if (leadsOn && entry.name !== ".git" && !isOtherSystem(entry)) consider(entry, folder, inRepo, countsLinks);
    }
  }

  async function readOutside(folder: Folder): Promise<void> {
    try {
      visit(folder, await listFolder(folder.path));
    } catch (error) {
      fail(folder.path, error);
    }
  }

  function readInside(): void {
    const sliceEnd = performance.now() + SLICE_MS;
    for (let folder = inside.pop(); folder; folder = performance.now() < sliceEnd ? inside.pop() : undefined) {
      try {
        const listing = listUnlessLeaf(folder);
        if (listing) visit(folder, listing.entries, listing.countsLinks);
      } catch (error) {
        fail(folder.path, error);
      }
    }
  }

  for (const root of roots) enqueue(root);
  while (!signal?.aborted && outside.length + inside.length > 0) {
    if (rules.isUserActive?.()) await sleep(4 * SLICE_MS);
    if (outside.length > 0) await Promise.all(outside.splice(0, PARALLEL_READS).map(readOutside));
    else {
      readInside();
      await new Promise(setImmediate);
    }
  }
}
