// The assume-unchanged and skip-worktree marks of index entries, which an action takes off.
import { listIndex } from "../../../git/changes/index-listing.js";
import type { Reader } from "../../../git/run/reader.js";
import { setMarks } from "../../../git/write/index-entries.js";
import type { SavedMarks } from "../journal/format.js";
import type { Restore, Step } from "../journal/part.js";

/** Each of the paths has an entry, and none is in conflict. */
async function readMarks(reader: Reader, paths: string[]): Promise<SavedMarks & { paths: Set<string> }> {
  const wanted = new Set(paths);
  const entries = (await listIndex(reader, paths)).filter(({ path, stage }) => stage === 0 && wanted.has(path));
  return {
    kind: "marks",
    paths: new Set(entries.map(({ path }) => path)),
    assumeUnchanged: entries.filter(({ assumeUnchanged }) => assumeUnchanged).map(({ path }) => path),
    skipWorktree: entries.filter(({ skipWorktree }) => skipWorktree).map(({ path }) => path),
  };
}

const countOf = ({ assumeUnchanged, skipWorktree }: SavedMarks): number => assumeUnchanged.length + skipWorktree.length;

export async function marksStep(reader: Reader, paths: string[]): Promise<Step & { saved: SavedMarks }> {
  const { paths: _, ...saved } = await readMarks(reader, paths);
  return {
    saved,
    save: async () => saved,
    settle: async () => countOf(await readMarks(reader, paths)) < countOf(saved),
  };
}

/** A file that has left the index since has nothing to mark. */
export async function prepareMarks(reader: Reader, { assumeUnchanged, skipWorktree }: SavedMarks): Promise<Restore> {
  const { paths } = await readMarks(reader, [...assumeUnchanged, ...skipWorktree]);
  const isTracked = (path: string): boolean => paths.has(path);
  const marks = { assumeUnchanged: assumeUnchanged.filter(isTracked), skipWorktree: skipWorktree.filter(isTracked) };
  return () => setMarks(reader.repo, marks, true);
}
