// The folders and files that git looks at to answer for a repo. Each folder's metadata is taken before it is listed, so
// that an entry which the listing missed has changed that metadata.

import type { Stats } from "node:fs";
import { errorCode } from "../../system/errors.js";
import { type Entry, listFolderSync, lstatIfPresent, namesIn, statIfPresent } from "../../system/files.js";
import { inside, parentOf } from "../../system/paths.js";
import type { IndexEntry } from "./index-file.js";
import type { FolderTree } from "./index-tree.js";
import type { Repo } from "./repo.js";

export interface Found {
  path: string;
  stats: Stats;
}

export interface FolderStart {
  /** From the top of the work tree, which is "". */
  folder: string;
  /** A link count is trusted only on the device where it was right for the parent. */
  countingDevice?: number;
}

/** Which folders to read. */
export interface Course {
  starts: FolderStart[];
  boundaries: Set<string>;
  /** Whether to go on to a subfolder. Without it, no folder is listed. */
  enters?(subfolder: FolderStart, parent: string): boolean;
  /** A folder that turns out to have exactly these subfolders is not listed. */
  expected?: FolderTree;
}

export interface ReadFolder extends Found, Pick<FolderStart, "folder"> {
  /** Git stops at ignored folders, nested repos and submodules. */
  isBoundary: boolean;
  /**
   * `files` where its link count shows that it has no subfolder, `expected` where that shows none but the expected
   * ones, and `unknown` where it was not looked into.
   */
  contents: Entry[] | "files" | "expected" | "unknown";
}

/** What bounds the folders that git looks at: what a status did not enter, or else the tracked files. */
export type Outline = { passedOver: string[]; submodules: string[] } | { index: IndexEntry[] };

/** Git passes over a folder that it may not read, and a change of that shows in the folder's own metadata. */
function contentsOf(path: string): Entry[] | "unknown" {
  try {
    return listFolderSync(path);
  } catch (error) {
    if (["EACCES", "ENOENT"].includes(errorCode(error) ?? "")) return "unknown";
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

export function courseOf(outline: Outline): Course {
  if ("index" in outline) {
    const submodules = outline.index.filter(({ isSubmodule }) => isSubmodule).map(({ path }) => path);
    const starts = [...trackedFolders(outline.index), ...submodules].map((folder) => ({ folder }));
    return { starts, boundaries: new Set(submodules) };
  }
  const notEntered = outline.passedOver.filter((path) => path.endsWith("/")).map((path) => path.slice(0, -1));
  return { starts: [{ folder: "" }], boundaries: new Set([...outline.submodules, ...notEntered]), enters: () => true };
}

interface Subfolder {
  name: string;
  stats?: Stats;
}

/** Undefined unless these are all different folders, and as many as the link count says. */
function confirm(names: string[] | undefined, path: string, { nlink }: Stats): Subfolder[] | undefined {
  if (names?.length !== nlink - 2) return undefined;
  try {
    const subfolders = names.map((name) => ({ name, stats: lstatIfPresent(`${path}/${name}`) }));
    // Two names can lead to one folder, as when they differ only in case.
    const inodes = new Set<number>();
    for (const { stats } of subfolders) if (stats?.isDirectory()) inodes.add(stats.ino);
    return inodes.size === names.length ? subfolders : undefined;
  } catch {
    // Listing the folder meets the same trouble, if it matters.
    return undefined;
  }
}

/** Each folder is handed over as it is read, since keeping the metadata of thousands costs more than reading it. */
export function readFolders({ workTree }: Repo, course: Course, onRead: (folder: ReadFolder) => void): void {
  const { starts, boundaries, enters, expected } = course;
  const stack: { start: FolderStart; stats?: Stats }[] = starts.map((start) => ({ start }));
  for (let next = stack.pop(); next; next = stack.pop()) {
    const { folder, countingDevice } = next.start;
    const path = folder === "" ? workTree : `${workTree}/${folder}`;
    const stats = next.stats ?? lstatIfPresent(path);
    if (!stats?.isDirectory()) continue;
    const isBoundary = boundaries.has(folder);
    // Of a nested `.git` that is not a repo yet, only the top counts: it shows when that changes.
    const isEntered = enters && !isBoundary && !folder.endsWith("/.git");
    const isCounted = stats.dev === countingDevice;
    if (!isEntered || (isCounted && stats.nlink === 2)) {
      onRead({ folder, path, stats, isBoundary, contents: isEntered ? "files" : "unknown" });
      continue;
    }
    const confirmed = isCounted ? confirm(expected?.get(folder), path, stats) : undefined;
    const contents = confirmed ? "expected" : contentsOf(path);
    onRead({ folder, path, stats, isBoundary, contents });
    const listed = typeof contents === "string" ? [] : contents.filter((entry) => entry.isDirectory());
    const subfolders: Subfolder[] = confirmed ?? listed;
    const counting = stats.nlink === 2 + subfolders.length ? stats.dev : undefined;
    for (const subfolder of subfolders) {
      const start = { folder: inside(folder, subfolder.name), countingDevice: counting };
      if (start.folder !== ".git" && enters(start, folder)) stack.push({ start, stats: subfolder.stats });
    }
  }
}

/** The folders of a git dir whose contents count. Of the others, hooks and LFS files among them, none is read. */
const ENTERED =
  /^(worktrees\/[^/]+\/)?(refs|logs|reftable|info|sequencer|rebase-\w+)(\/|$)|^worktrees(\/[^/]+)?$|^objects(\/(pack|info))?$/;
/** The folders in which a commit, checkout, stage, stash, fetch, push or a submodule's removal leaves a trace. */
const TELLING =
  /^(|info|modules|logs(\/refs)?|refs(\/(heads|remotes|tags)(\/.*)?)?|(worktrees\/[^/]+\/)?reftable|worktrees(\/[^/]+)?)$/s;

/** A folder that was listed comes with the names that count in it. */
export type GitFile = Found & { names?: string[] };

/** `choose` gives the names to go on to in a folder, which it knows by its path from the top of the git dir. */
function gitDirContents(
  { gitDir, commonDir }: Pick<Repo, "gitDir" | "commonDir">,
  choose: (path: string, inner: string) => string[] | undefined,
): GitFile[] {
  const found: GitFile[] = [];
  for (const top of new Set([gitDir, commonDir])) {
    const queue = [""];
    for (const inner of queue) {
      const path = inner === "" ? top : `${top}/${inner}`;
      const stats = statIfPresent(path);
      if (!stats) continue;
      const names = stats.isDirectory() ? choose(path, inner) : undefined;
      found.push({ path, stats, names });
      for (const name of names ?? []) queue.push(inside(inner, name));
    }
  }
  return found;
}

export const namesThatCount = (path: string): string[] => namesIn(path).filter((name) => !isNoise(name));

/** Everything in the git dir that an answer may depend on, short of single loose objects. */
export function gitDirFiles(repo: Pick<Repo, "gitDir" | "commonDir">): GitFile[] {
  return gitDirContents(repo, (path, inner) =>
    inner === "" || ENTERED.test(inner) ? namesThatCount(path) : undefined,
  );
}

export function gitDirFolders(repo: Repo): Found[] {
  return gitDirContents(repo, (path, inner) =>
    listFolderSync(path).flatMap((entry) =>
      !entry.isFile() && TELLING.test(inside(inner, entry.name)) ? entry.name : [],
    ),
  );
}

export function looseObjectPath({ commonDir }: Repo, id: string): string {
  return `${commonDir}/objects/${id.slice(0, 2)}/${id.slice(2)}`;
}

/** In a git dir a lock comes and goes without a change, and git touches a shared index on every read, ours too. */
export function isNoise(name: string): boolean {
  return name.endsWith(".lock") || name.startsWith("sharedindex.");
}
