import { lstatSync } from "node:fs";
import { join } from "node:path";
import { type FileStatus, isConflicted, isUntracked, pathsOf } from "../../git/changes/porcelain.js";
import { readChanges, showsUntracked, type UpstreamCounts } from "../../git/changes/status.js";
import { parentIgnoresUntracked } from "../../git/config/submodules.js";
import type { Reader } from "../../git/run/reader.js";
import { fsPath } from "../../text/bytes.js";
import type { Matcher } from "../find/globs.js";
import type { Changes } from "../repo-status.js";

/** The files kept for one repo. The rest are only counted. */
export const MAX_FILES = 50_000;
const DATED_FILES = 20;

export interface ChangeRules {
  isIgnored: Matcher;
  isSkipped: Matcher;
}

/** Git shows a nested repo as an untracked `folder/`. It has a row of its own, unless the walk cannot reach it. */
function hasOwnRow(file: FileStatus, { isSkipped }: ChangeRules): boolean {
  return isUntracked(file) && file.path.endsWith("/") && !file.path.split("/").slice(0, -2).some(isSkipped);
}

/** A folder, or a file that decides how git sees the others. */
const SHAPES_THE_STATUS = /(\/|(^|\/)\.git(ignore|attributes))$/;
const MAX_PASSED_OVER = 1000;

export async function collectChanges(
  reader: Reader,
  rules: ChangeRules,
): Promise<{ changes: Changes; counts?: UpstreamCounts }> {
  const changes: Changes = { files: [], changed: 0, untracked: 0, conflicted: 0, unreadable: [] };
  const passedOver: string[] = [];
  let hidesUntracked: boolean | undefined;
  const isHidden = (file: FileStatus): boolean => {
    if (hasOwnRow(file, rules) || pathsOf(file).every(rules.isIgnored)) return true;
    if (!isUntracked(file)) return false;
    hidesUntracked ??= parentIgnoresUntracked(reader);
    return hidesUntracked;
  };
  const { unreadable, counts } = await readChanges(reader, (file) => {
    const isIgnoredByGit = file.worktree === "!";
    if (isIgnoredByGit || isHidden(file)) {
      const hasRoom = isIgnoredByGit && passedOver.length < MAX_PASSED_OVER;
      if (hasRoom || (SHAPES_THE_STATUS.test(file.path) && (isIgnoredByGit || isUntracked(file))))
        passedOver.push(file.path);
      return;
    }
    changes[isUntracked(file) ? "untracked" : "changed"]++;
    if (isConflicted(file)) changes.conflicted++;
    if (changes.files.length < MAX_FILES) changes.files.push(file);
  });
  changes.unreadable = unreadable.filter((path) => !rules.isIgnored(path));
  if (showsUntracked(reader)) changes.passedOver = passedOver;
  return { changes, counts };
}

/** The newest edit among the first few changed files; 0 if there is none. */
export function editedAt(workTree: string, files: FileStatus[]): number {
  const times = files.slice(0, DATED_FILES).map(({ path }) => {
    try {
      return lstatSync(fsPath(join(workTree, path))).mtimeMs;
    } catch {
      return 0;
    }
  });
  return Math.round(Math.max(0, ...times));
}
