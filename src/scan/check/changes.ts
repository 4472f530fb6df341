import { lstatSync } from "node:fs";
import { join } from "node:path";
import { type FileStatus, isConflicted, isUntracked, pathsOf } from "../../git/changes/porcelain.js";
import { readChanges, type UpstreamCounts } from "../../git/changes/status.js";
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

export async function collectChanges(
  reader: Reader,
  rules: ChangeRules,
): Promise<{ changes: Changes; counts?: UpstreamCounts }> {
  const changes: Changes = { files: [], changed: 0, untracked: 0, conflicted: 0, unreadable: [] };
  const { unreadable, counts } = await readChanges(reader, (file) => {
    if (hasOwnRow(file, rules) || pathsOf(file).every(rules.isIgnored)) return;
    changes[isUntracked(file) ? "untracked" : "changed"]++;
    if (isConflicted(file)) changes.conflicted++;
    if (changes.files.length < MAX_FILES) changes.files.push(file);
  });
  changes.unreadable = unreadable.filter((path) => !rules.isIgnored(path));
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
