import { join } from "node:path";
import { damageTo } from "../checksums.js";
import type { SavedWorktree, StoredFile } from "../manifest.js";
import { readArchive } from "../unpack.js";
import { storeFile, type Write } from "./destination.js";
import { type FileEntry, stampOf } from "./files.js";
import type { LeftOut } from "./left-out.js";
import { type Packed, packArchive } from "./pack.js";
import type { SurveyedWorktree } from "./survey.js";

export interface Store {
  dest: string;
  dryRun?: boolean;
  signal?: AbortSignal;
}

/** Whether files of an earlier rescue are still as they were written. */
export async function isReusable(dest: string, ...files: (StoredFile | undefined)[]): Promise<boolean> {
  for (const file of files) if (file && (await damageTo(dest, file))) return false;
  return true;
}

export async function storeArchive(
  { dest, signal }: Store,
  stem: string,
  top: string,
  entries: FileEntry[],
): Promise<{ archive: StoredFile; leftOut: LeftOut[] }> {
  let packed: Packed = { entries: 0, faults: [] };
  const produce = async (write: Write): Promise<void> => {
    packed = await packArchive(top, entries, write, signal);
  };
  const check = async (path: string): Promise<void> => {
    let read = 0;
    await readArchive(path, () => void read++);
    if (read !== packed.entries) throw new Error(`its archive has ${read} entries in place of ${packed.entries}`);
  };
  const archive = await storeFile(dest, [stem, "tar"], produce, check);
  const sizes = new Map(packed.faults.length > 0 ? entries.map(({ path, size }) => [path, size]) : []);
  const leftOut = packed.faults.map(
    ({ path, reason }): LeftOut => ({ kind: "file", path: join(top, path), bytes: sizes.get(path), reason }),
  );
  return { archive, leftOut };
}

/** The archive of a worktree's files, unless it has none to save or the earlier one still holds them. */
export async function saveFiles(
  { repo, entries }: SurveyedWorktree,
  stem: string,
  earlier: SavedWorktree["files"],
  store: Store,
): Promise<{ files: SavedWorktree["files"]; leftOut: LeftOut[] }> {
  if (entries.length === 0) return { files: undefined, leftOut: [] };
  const stamp = stampOf(entries);
  if (stamp !== "" && earlier?.madeFrom === stamp && (await isReusable(store.dest, earlier.archive)))
    return { files: earlier, leftOut: [] };
  if (store.dryRun) return { files: undefined, leftOut: [] };
  const { archive, leftOut } = await storeArchive(store, stem, repo.workTree, entries);
  return { files: { archive, madeFrom: leftOut.length > 0 ? "" : stamp }, leftOut };
}
