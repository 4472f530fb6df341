// Sums up the metadata of all that git's answer for a repo depends on. It runs in the scout.

import type { Stats } from "node:fs";
import { dirname, resolve } from "node:path";
import { filesOf, type Sources, sourcesOf } from "../../git/config/sources.js";
import { type Found, gitDirFiles, isNoise, type WorkTreeFolders, workTreeFolders } from "../../git/repo/footprint.js";
import { type IndexEntry, readIndex } from "../../git/repo/index-file.js";
import { enclosingWorkTree, type Repo, repoIn } from "../../git/repo/repo.js";
import { fileSystemAt } from "../../system/file-systems.js";
import { lstatIfPresent, readTextIfPresent, statIfPresent } from "../../system/files.js";
import { Stamps } from "./stamps.js";
import type { Layout, Subject } from "./subject.js";

export interface Fingerprint {
  digest: string;
  /** A check that began after this time has seen all that the digest stands for. */
  settledAt: number;
  /** False where git's answer can change while the digest does not. */
  isProof: boolean;
  /** Absent if the subject had one. */
  layout?: Layout;
}

/** Such a file has not been touched since git last compared it, which was before the index was written. */
function isAsIndexed(entry: IndexEntry, { ctimeMs, mtimeMs, ino, size }: Stats): boolean {
  return entry.ctimeMs === ctimeMs && entry.mtimeMs === mtimeMs && entry.ino === ino >>> 0 && entry.size === size >>> 0;
}

/** Tells whether git has to read any of them to judge it. A file that comes or goes shows in its folder. */
function stampTracked(stamps: Stamps, { repo, onlyTracked }: Subject, index: IndexEntry[], indexedAt: number): boolean {
  const wanted = onlyTracked && new Set(onlyTracked);
  const indexSecond = Math.floor(indexedAt / 1000) * 1000;
  let gitReadsFiles = false;
  for (const entry of index) {
    if (entry.mtimeMs >= indexSecond) gitReadsFiles = true;
    if (entry.isSubmodule || (wanted && !wanted.has(entry.path))) continue;
    const path = `${repo.workTree}/${entry.path}`;
    const stats = lstatIfPresent(path);
    if (!stats || isAsIndexed(entry, stats)) continue;
    stamps.add(path, stats);
    gitReadsFiles = true;
  }
  return gitReadsFiles;
}

/** Every `git status`, as of a prompt or an editor, makes and removes a lock at the top of its git dir. */
function stampGitFiles(
  stamps: Stamps,
  { gitDir, commonDir }: Pick<Repo, "gitDir" | "commonDir">,
  files: Found[],
): void {
  for (const file of files) {
    const isTop = file.path === gitDir || file.path === commonDir || dirname(file.path) === `${commonDir}/worktrees`;
    if (isTop && file.stats.isDirectory()) stamps.addByNames(file, (name) => !isNoise(name));
    else stamps.add(file.path, file.stats);
  }
}

/** A submodule's commit is part of its parent's status, and git enters a nested repo that has broken. */
function stampBoundary(stamps: Stamps, { path, stats }: Found): void {
  stamps.noteTime(stats);
  if (!lstatIfPresent(`${path}/.git`)) return;
  stamps.addFile(`${path}/.git`);
  const nested = repoIn(path);
  stampGitFiles(stamps, nested, gitDirFiles(nested));
}

function configsOf({ gitDir, commonDir }: Pick<Repo, "gitDir" | "commonDir">): string[] {
  return [`${commonDir}/config`, `${gitDir}/config.worktree`];
}

/** The parent of a submodule has a say in what counts there. */
function parentFiles({ workTree }: Repo): string[] {
  const parent = enclosingWorkTree(dirname(workTree));
  return parent === undefined ? [] : [`${parent}/.gitmodules`, ...configsOf(repoIn(parent))];
}

/** A filter is a program, and may answer otherwise tomorrow. Git takes attributes that are missing from the index. */
function mayHaveFilter({ repo, others }: Subject, index: IndexEntry[], sources: Sources[]): boolean {
  const isAttributes = (path: string): boolean => path.endsWith(".gitattributes");
  const tracked = index.filter(({ path }) => isAttributes(path)).map(({ path }) => `${repo.workTree}/${path}`);
  const named = sources.flatMap(({ attributes }) => attributes).map((path) => resolve(repo.workTree, path));
  const untracked = [`${repo.commonDir}/info/attributes`, ...others.filter(isAttributes), ...named];
  const namesFilter = (path: string): boolean | undefined => readTextIfPresent(path, 16 << 20)?.includes("filter");
  return tracked.some((path) => namesFilter(path) ?? true) || untracked.some(namesFilter);
}

function pack({ workTree }: Repo, found: Found[]): string {
  return found.map(({ path }) => (path.startsWith(`${workTree}/`) ? path.slice(workTree.length + 1) : path)).join("\0");
}

/** One that has gone is left out, and so changes the digest. */
function findAgain({ workTree }: Repo, packed: string, stat: (path: string) => Stats | undefined): Found[] {
  const found: Found[] = [];
  for (const name of packed === "" ? [] : packed.split("\0")) {
    const path = name.startsWith("/") ? name : `${workTree}/${name}`;
    const stats = stat(path);
    if (stats) found.push({ path, stats });
  }
  return found;
}

function foldersOf({ repo, passedOver, layout }: Subject, index: IndexEntry[]): WorkTreeFolders {
  if (!layout) return workTreeFolders(repo, index, passedOver);
  return {
    folders: findAgain(repo, layout.folders, lstatIfPresent),
    boundaries: findAgain(repo, layout.boundaries, lstatIfPresent),
  };
}

/** Null where the index is too large, or cannot be read without git. */
export function fingerprint(subject: Subject): Fingerprint | null {
  const { repo, others, user, layout, maxIndexBytes = Number.POSITIVE_INFINITY } = subject;
  const indexStats = statIfPresent(`${repo.gitDir}/index`);
  if (indexStats && indexStats.size > maxIndexBytes) return null;
  const stamps = new Stamps();
  const gitFiles = layout ? findAgain(repo, layout.gitFiles, statIfPresent) : gitDirFiles(repo);
  stampGitFiles(stamps, repo, gitFiles);
  const index = readIndex(repo);
  if (!index) return null;
  const { folders, boundaries } = foldersOf(subject, index);
  stamps.addAll(folders);
  for (const boundary of boundaries) stampBoundary(stamps, boundary);
  const gitReadsFiles = stampTracked(stamps, subject, index, indexStats?.mtimeMs ?? 0);

  const own = sourcesOf(configsOf(repo));
  const sources = user ? [own, user] : [own];
  // Those of the user's files that are the same for every repo are stamped once, for all.
  const named = [...filesOf(own), ...(user ? filesOf(user).filter((path) => !path.startsWith("/")) : [])];
  const fromTop = (path: string): string => (path.startsWith("/") ? path : `${repo.workTree}/${path}`);
  const stamped = new Set(configsOf(repo));
  for (const path of [...others, ...parentFiles(repo), ...named.map(fromTop)])
    if (!stamped.has(path)) stamps.addFile(path);

  const doubts = [
    sources.some(({ complete }) => !complete),
    gitFiles.some(({ path }) => path.endsWith("/objects/info/alternates")),
    [...stamps.devices.values()].some((path) => fileSystemAt(path) !== "native"),
    gitReadsFiles && mayHaveFilter(subject, index, sources),
  ];
  const found = layout
    ? undefined
    : { gitFiles: pack(repo, gitFiles), folders: pack(repo, folders), boundaries: pack(repo, boundaries) };
  return { digest: stamps.digest(), settledAt: stamps.settledAt, isProof: !doubts.includes(true), layout: found };
}

/** One errand for several, since each costs both processes a wake-up. */
export function fingerprints(subjects: Subject[]): (Fingerprint | null)[] {
  return subjects.map((subject) => {
    try {
      return fingerprint(subject);
    } catch {
      return null;
    }
  });
}
