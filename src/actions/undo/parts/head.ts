// Where HEAD and some branches are, and the state of an operation that is under way.
import { isDeepStrictEqual as isSame } from "node:util";
import { HEADS, readRefs } from "../../../git/history/refs.js";
import type { Reader } from "../../../git/run/reader.js";
import { branchesInUse, moveRefs, pointHead, type RefMove } from "../../../git/write/branches.js";
import {
  commitsNamedIn,
  readStateFiles,
  readStateRefs,
  replaceStateFiles,
} from "../../../git/write/operation-state.js";
import { checkComplete, packHistory } from "../../../git/write/packs.js";
import type { SavedHead } from "../journal/format.js";
import { newerWork, objectsIn, type Restore, readLeft, type Step, writeLeft } from "../journal/part.js";

export interface HeadStep extends Step {
  before: SavedHead;
}

/** `git am --abort` goes back to it, so it is put back with an operation. But many commands set it in passing. */
const ORIG_HEAD = "ORIG_HEAD";

async function describe(reader: Reader, watched: string[]): Promise<SavedHead> {
  const { branch, head } = await readRefs(reader);
  const refs = await readStateRefs(reader, watched);
  return { kind: "head", branch, head, watched, refs, operation: readStateFiles(reader.repo) };
}

/**
 * `branches` are those that the action may make or move, besides the one that is checked out. `kept` are commits that
 * its result will hold, and that need no copy.
 */
export async function headStep(reader: Reader, kept: string[], branches: string[] = []): Promise<HeadStep> {
  const { branch } = await readRefs(reader);
  const isUnderWay = Object.keys(readStateFiles(reader.repo)).length > 0;
  const names = new Set(branch === null ? branches : [branch, ...branches]);
  const watched = [...[...names].map((name) => HEADS + name), ...(isUnderWay ? [ORIG_HEAD] : [])];
  const before = await describe(reader, watched);
  return {
    before,
    async save(folder) {
      const { head, refs, operation } = before;
      const tips = [...(head ? [head] : []), ...Object.values(refs), ...(await commitsNamedIn(reader, operation))];
      await packHistory(reader.repo, tips, kept, objectsIn(folder));
      return before;
    },
    async settle(folder) {
      const left = await describe(reader, watched);
      await writeLeft(folder, left);
      return !isSame(left, before);
    },
  };
}

const placeOf = ({ branch, head }: SavedHead): string | null => branch ?? head;

/** An action that was cut short may have ended an operation and gone back to its branch. Nothing is lost by that. */
function assumedLeft(saved: SavedHead, now: SavedHead): SavedHead {
  const refs = Object.fromEntries(Object.entries(saved.refs).filter(([ref]) => ref.startsWith(HEADS)));
  return { ...saved, branch: now.branch ?? saved.branch, refs, operation: {} };
}

function movesBack(saved: SavedHead, left: SavedHead, now: SavedHead): RefMove[] {
  const names = new Set([saved, left, now].flatMap(({ refs }) => Object.keys(refs)));
  return [...names].flatMap((ref) => {
    const [to = null, expected = null, from = null] = [saved, left, now].map(({ refs }) => refs[ref]);
    if (from === to) return [];
    if (from !== expected && ref !== ORIG_HEAD)
      throw newerWork(`${ref.replace(HEADS, "")} has moved since${to ? ` (it was at ${to.slice(0, 7)})` : ""}`);
    return [{ ref, from, to }];
  });
}

export async function prepareHead(reader: Reader, saved: SavedHead, folder: string): Promise<Restore> {
  const { repo } = reader;
  const now = await describe(reader, saved.watched);
  const left = readLeft<SavedHead>(folder) ?? assumedLeft(saved, now);
  if (placeOf(now) !== placeOf(left) && placeOf(now) !== placeOf(saved)) throw newerWork("HEAD has moved since");
  const isKnown = ([path, content]: [string, string]): boolean =>
    content === saved.operation[path] || content === left.operation[path];
  if (!Object.entries(now.operation).every(isKnown)) throw newerWork("another operation is under way");
  const moves = movesBack(saved, left, now);

  for (const [name, gitDir] of await branchesInUse(reader)) {
    const isNeeded = name === saved.branch || moves.some(({ ref }) => ref === HEADS + name);
    if (isNeeded && gitDir !== repo.gitDir && name !== now.branch)
      throw new Error(`${name} is checked out in another worktree`);
  }
  await checkComplete(reader, [...(saved.head ? [saved.head] : []), ...moves.flatMap(({ to }) => to ?? [])]);
  return async () => {
    if (placeOf(now) !== placeOf(saved)) await pointHead(repo, now, saved);
    // Another part of the entry may have brought a branch back by now.
    await moveRefs(repo, movesBack(saved, left, await describe(reader, saved.watched)));
    if (!isSame(now.operation, saved.operation)) await replaceStateFiles(repo, saved.operation);
    const isTakenBack = now.head !== null && now.head !== saved.head && now.branch === saved.branch;
    return isTakenBack ? `${now.head?.slice(0, 7)} stays in the reflog` : "";
  };
}
