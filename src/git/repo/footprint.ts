// The folders and files that git looks at to answer for a repo. Each folder's metadata is taken before it is listed, so
// that an entry which the listing missed has changed that metadata.

import type { Stats } from "node:fs";
import { errorCode } from "../../system/errors.js";
import { listFolderSync, lstatIfPresent, statIfPresent } from "../../system/files.js";
import { parentOf } from "../../system/paths.js";
import type { IndexEntry } from "./index-file.js";
import type { Repo } from "./repo.js";

export interface Found {
  path: string;
  stats: Stats;
}

export interface WorkTreeFolders {
  folders: Found[];
  /** Where git stops: at ignored folders, nested repos and submodules. */
  boundaries: Found[];
}

/** Git passes over a folder that it may not read, and a change of that shows in the folder's own metadata. */
function subfoldersOf(path: string): string[] {
  try {
    return listFolderSync(path).flatMap((entry) => (entry.isDirectory() ? entry.name : []));
  } catch (error) {
    if (["EACCES", "ENOENT"].includes(errorCode(error) ?? "")) return [];
    throw error;
  }
}

function trackedFolders(index: IndexEntry[]): Set<string> {
  const folders = new Set([""]);
  for (const { path } of index) {
    for (let folder = parentOf(path); !folders.has(folder); folder = parentOf(folder)) folders.add(folder);
  }
  return folders;
}

/** `passedOver` is what a status said that it did not enter. Without it, only folders with tracked files count. */
export function workTreeFolders({ workTree }: Repo, index: IndexEntry[], passedOver?: string[]): WorkTreeFolders {
  const submodules = index.filter(({ isSubmodule }) => isSubmodule).map(({ path }) => path);
  const notEntered = (passedOver ?? []).filter((path) => path.endsWith("/")).map((path) => path.slice(0, -1));
  const stops = new Set([...submodules, ...notEntered]);
  const found: WorkTreeFolders = { folders: [], boundaries: [] };
  const queue = passedOver ? [""] : [...trackedFolders(index), ...submodules];
  /** The devices on which a folder's link count has been seen to tell the number of its subfolders. */
  const counting = new Set<number>();
  for (const folder of queue) {
    const path = folder === "" ? workTree : `${workTree}/${folder}`;
    const stats = lstatIfPresent(path);
    if (!stats?.isDirectory()) continue;
    (stops.has(folder) ? found.boundaries : found.folders).push({ path, stats });
    const isLeaf = stats.nlink === 2 && counting.has(stats.dev);
    // Of a nested `.git` that is not a repo yet, only the top counts: it shows when that changes.
    if (!passedOver || stops.has(folder) || isLeaf || folder.endsWith("/.git")) continue;
    const names = subfoldersOf(path);
    if (names.length > 0 && stats.nlink === 2 + names.length) counting.add(stats.dev);
    const inner = folder === "" ? names.filter((name) => name !== ".git") : names.map((name) => `${folder}/${name}`);
    for (const next of inner) queue.push(next);
  }
  return found;
}

/** The folders of a git dir whose contents count. Of the others, hooks and LFS files among them, none is read. */
const ENTERED =
  /^(worktrees\/[^/]+\/)?(refs|logs|reftable|info|sequencer|rebase-\w+)(\/|$)|^worktrees(\/[^/]+)?$|^objects(\/(pack|info))?$/;
/** The folders in which a commit, checkout, stage, stash, fetch or push leaves a trace. */
const TELLING =
  /^(|info|logs(\/refs)?|refs(\/(heads|remotes|tags)(\/.*)?)?|(worktrees\/[^/]+\/)?reftable|worktrees(\/[^/]+)?)$/s;

function gitDirContents(
  { gitDir, commonDir }: Pick<Repo, "gitDir" | "commonDir">,
  enters: RegExp,
  withFiles: boolean,
): Found[] {
  const found: Found[] = [];
  for (const top of new Set([gitDir, commonDir])) {
    const queue = [""];
    for (const inner of queue) {
      const path = inner === "" ? top : `${top}/${inner}`;
      const stats = statIfPresent(path);
      if (!stats) continue;
      found.push({ path, stats });
      if (!stats.isDirectory() || (inner !== "" && !enters.test(inner))) continue;
      for (const entry of listFolderSync(path)) {
        const next = inner === "" ? entry.name : `${inner}/${entry.name}`;
        if (withFiles ? !isNoise(entry.name) : !entry.isFile() && enters.test(next)) queue.push(next);
      }
    }
  }
  return found;
}

/** Everything in the git dir that an answer may depend on, short of single loose objects. */
export function gitDirFiles(repo: Pick<Repo, "gitDir" | "commonDir">): Found[] {
  return gitDirContents(repo, ENTERED, true);
}

export function gitDirFolders(repo: Repo): Found[] {
  return gitDirContents(repo, TELLING, false);
}

export function looseObjectPath({ commonDir }: Repo, id: string): string {
  return `${commonDir}/objects/${id.slice(0, 2)}/${id.slice(2)}`;
}

/** In a git dir a lock comes and goes without a change, and git touches a shared index on every read, ours too. */
export function isNoise(name: string): boolean {
  return name.endsWith(".lock") || name.startsWith("sharedindex.");
}
