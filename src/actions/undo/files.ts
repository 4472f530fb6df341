// Discarding and deleting files, and bringing them back.

import { copyFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import writeFileAtomic from "write-file-atomic";
import { type FileStatus, isStaged, isUntracked, pathsOf } from "../../git/changes/porcelain.js";
import type { Reader } from "../../git/run/reader.js";
import {
  checkOutPaths,
  type IndexEntry,
  markIntentToAdd,
  matchesIndex,
  readHeadEntries,
  readIndexEntries,
  replaceIndexEntries,
  SUBMODULE_MODE,
} from "../../git/write/index-entries.js";
import { packBlobs, unpack } from "../../git/write/packs.js";
import { readTextIfPresent } from "../../system/files.js";
import { fsPath } from "../../text/bytes.js";
import { type DiskState, readDiskState, sha256Of, writeDiskState } from "./disk-state.js";
import { type Entry, OBJECTS } from "./journal.js";
import type { Removal } from "./removal.js";

interface SavedPath {
  path: string;
  disk: DiskState;
  index: IndexEntry[];
  intentToAdd: boolean;
  /** The index entries that the action leaves. */
  indexAfter: IndexEntry[];
}

export interface SavedFiles {
  kind: "files";
  paths: SavedPath[];
}

/** What the action left on the disk. It is absent if the action was cut short. */
const LEFT = "left.json";
const copyOf = (folder: string, at: number): string => join(folder, `file-${at}`);
const changesIndex = ({ index, indexAfter }: SavedPath): boolean => !isDeepStrictEqual(index, indexAfter);

async function indexAt(reader: Reader, path: string): Promise<IndexEntry[]> {
  const entries = await readIndexEntries(reader, [path]);
  if (entries.some(({ mode }) => mode === SUBMODULE_MODE) || path.endsWith("/"))
    throw new Error(`${path} is a repository of its own`);
  if (entries.some((entry) => entry.path !== path))
    throw new Error(`the index has a folder at ${path}; deal with what it holds first`);
  return entries;
}

async function describePath(reader: Reader, file: FileStatus, path: string): Promise<Omit<SavedPath, "indexAfter">> {
  const index = await indexAt(reader, path);
  const intentToAdd = path === file.path && file.staged === " " && (file.worktree === "A" || file.worktree === "R");
  return { path, index, intentToAdd, disk: await readDiskState(reader.repo.workTree, path) };
}

/** `checkedOut` are the paths that get their content back from the index. The others are left empty. */
function removal(
  { repo }: Reader,
  paths: SavedPath[],
  checkedOut: string[],
  words: Pick<Removal, "kind" | "question" | "details" | "outcome">,
): Removal {
  return {
    ...words,
    repo,
    fingerprint: JSON.stringify(paths),
    async copy(folder) {
      for (const [at, { path, disk }] of paths.entries()) {
        if (disk.type !== "file") continue;
        await copyFile(fsPath(join(repo.workTree, path)), copyOf(folder, at));
        if ((await sha256Of(copyOf(folder, at))) !== disk.sha256)
          throw new Error(`${path} changed while it was being copied`);
      }
      const staged = paths
        .filter((one) => changesIndex(one) && !one.intentToAdd)
        .flatMap(({ index }) => index.map(({ id }) => id));
      await packBlobs(repo, staged, join(folder, OBJECTS));
      return { kind: "files", paths };
    },
    async remove(folder) {
      const changing = paths.filter(changesIndex);
      await replaceIndexEntries(
        repo,
        changing.flatMap(({ index }) => index),
        changing.flatMap(({ indexAfter }) => indexAfter),
      );
      await checkOutPaths(repo, checkedOut);
      for (const { path } of paths)
        if (!checkedOut.includes(path)) await rm(fsPath(join(repo.workTree, path)), { force: true });
      const left = await Promise.all(paths.map(({ path }) => readDiskState(repo.workTree, path)));
      await writeFileAtomic(join(folder, LEFT), JSON.stringify(left), { mode: 0o600 });
    },
  };
}

/** Restores a file to HEAD, in the index and the work tree. */
export async function planDiscard(reader: Reader, file: FileStatus): Promise<Removal> {
  const head = await readHeadEntries(reader, pathsOf(file));
  if (head.some(({ mode }) => mode === SUBMODULE_MODE)) throw new Error(`${file.path} is a repository of its own`);
  const paths: SavedPath[] = [];
  for (const path of pathsOf(file))
    paths.push({
      ...(await describePath(reader, file, path)),
      indexAfter: head.filter((entry) => entry.path === path),
    });
  if (paths[1] && paths[1].disk.type !== "absent") throw new Error(`${paths[1].path} exists again; deal with it first`);

  const parts = [isStaged(file) && "staged", file.worktree !== " " && !isUntracked(file) && "unstaged"]
    .filter(Boolean)
    .join(" and ");
  const effect = paths[1]
    ? `It goes back to being ${paths[1].path}, as in HEAD.`
    : head.length === 0
      ? "It is not in HEAD, so it will be deleted."
      : `Its ${parts || "local"} changes go, and it is as in HEAD.`;
  return removal(
    reader,
    paths,
    head.map(({ path }) => path),
    {
      kind: "Discard",
      question: `Discard the changes to ${file.path}?`,
      details: [
        effect,
        ...(file.staged === "D" && paths[0]?.disk.type !== "absent"
          ? ["The copy that is on the disk now is replaced."]
          : []),
      ],
      outcome: {
        summary: `discarded the changes to ${file.path}`,
        command: `git update-index --index-info; git checkout-index --force -- ${file.path}`,
      },
    },
  );
}

/** Deletes a file from the work tree. One that was only just added leaves the index too. */
export async function planFileDeletion(reader: Reader, file: FileStatus): Promise<Removal> {
  const state = await describePath(reader, file, file.path);
  const isNew = (file.staged === "A" && file.worktree !== "A" && file.worktree !== "U") || state.intentToAdd;
  if (state.disk.type === "absent" && !isNew) throw new Error(`${file.path} is deleted already; C brings it back`);
  return removal(reader, [{ ...state, indexAfter: isNew ? [] : state.index }], [], {
    kind: "Delete",
    question: `Delete ${file.path}?`,
    details: [state.index.length === 0 || isNew ? "Its content is in no commit." : "It will show as a deleted file."],
    outcome: { summary: `deleted ${file.path}`, command: `rm -- ${file.path}` },
  });
}

/** Safe to run again after a kill: each path may be as the action left it, or as it was before. */
export async function restoreFiles(reader: Reader, { saved, folder }: Entry<SavedFiles>): Promise<void> {
  const { repo } = reader;
  const current: IndexEntry[] = [];
  const left: DiskState[] | undefined =
    JSON.parse(readTextIfPresent(join(folder, LEFT), 1 << 20) ?? "null") ?? undefined;
  for (const [at, one] of saved.paths.entries()) {
    const { path } = one;
    const [index, disk] = [await indexAt(reader, path), await readDiskState(repo.workTree, path)];
    const isAsLeft = isDeepStrictEqual(index, one.indexAfter);
    const indexIsKnown = isAsLeft || isDeepStrictEqual(index, one.index) || !changesIndex(one);
    const isUntouched = left
      ? isDeepStrictEqual(disk, left[at])
      : disk.type === "absent" || (isAsLeft && index.length > 0 && (await matchesIndex(repo, path)));
    const diskIsKnown = isUntouched || isDeepStrictEqual(disk, one.disk);
    if (!indexIsKnown || !diskIsKnown)
      throw new Error(`${path} has changed since, and undo never overwrites newer work`);
    if (one.disk.type === "file" && (await sha256Of(copyOf(folder, at))) !== one.disk.sha256)
      throw new Error(`the stored copy of ${path} is damaged`);
    if (changesIndex(one)) current.push(...index);
  }

  await unpack(repo, join(folder, OBJECTS));
  for (const [at, { path, disk }] of saved.paths.entries())
    await writeDiskState(join(repo.workTree, path), disk, copyOf(folder, at));
  const changed = saved.paths.filter(changesIndex);
  await replaceIndexEntries(
    repo,
    current,
    changed.flatMap(({ index, intentToAdd }) => (intentToAdd ? [] : index)),
  );
  for (const { path, intentToAdd } of changed) if (intentToAdd) await markIntentToAdd(repo, path);
}
