import { join } from "node:path";
import type { Side } from "../git/changes/diff.js";
import type { Hunk } from "../git/changes/hunks.js";
import { type FileStatus, isConflicted, isStaged, isUntracked } from "../git/changes/porcelain.js";
import { readIndexEntries } from "../git/write/index-entries.js";
import { applyHunk, filterOf, stageFiles, unstageFiles } from "../git/write/staging.js";
import type { Analyzer } from "../scan/check/analyzer.js";
import type { RepoStatus } from "../scan/repo-status.js";
import { readPart, statIfPresent } from "../system/files.js";
import { homeDir, isWithin } from "../system/paths.js";
import { count } from "../text/words.js";
import type { Outcome } from "./outcome.js";

/** The index cannot hold a file and a folder of one name, so staging one drops the other. This is what would be lost. */
function displacedBy({ path }: FileStatus, files: FileStatus[]): FileStatus | undefined {
  return files.find(
    (other) =>
      isStaged(other) &&
      other.staged !== "D" &&
      (other.path.startsWith(`${path}/`) || path.startsWith(`${other.path}/`)),
  );
}

export async function stage({ repo, files }: RepoStatus, file: FileStatus): Promise<Outcome> {
  if (file.worktree === " ") return { summary: `${file.path} is staged already` };
  if (file.path.endsWith("/")) throw new Error(`${file.path} is a repository of its own`);
  const displaced = displacedBy(file, files);
  if (displaced)
    throw new Error(`staging ${file.path} would drop what is staged for ${displaced.path}; deal with that first`);
  await stageFiles(repo, [file]);
  return { summary: `staged ${file.path}`, command: `git update-index --add --remove -- ${file.path}` };
}

export async function unstage({ repo, files }: RepoStatus, file: FileStatus): Promise<Outcome> {
  if (!isStaged(file)) return { summary: `${file.path} has nothing staged` };
  await unstageFiles(
    repo,
    [file],
    files.filter((other) => other !== file),
  );
  return { summary: `unstaged ${file.path}`, command: `git reset -- ${file.path}` };
}

/** Stages the files that can be staged without a look at each: no conflict, and nothing new in a home directory. */
export async function stageAll({ repo, files }: RepoStatus): Promise<Outcome> {
  const isHome = isWithin(repo.workTree, homeDir());
  const unstaged = files.filter((file) => file.worktree !== " ");
  const chosen = unstaged.filter(
    (file) => !isConflicted(file) && !file.path.endsWith("/") && !(isHome && isUntracked(file)),
  );
  const left =
    unstaged.length > chosen.length
      ? `; ${count(unstaged.length - chosen.length, "file")} must be staged one by one`
      : "";
  if (chosen.length === 0) return { summary: `nothing to stage${left}` };
  await stageFiles(repo, chosen);
  return {
    summary: `staged ${count(chosen.length, "file")}${left}`,
    command: "git update-index --add --remove --stdin",
  };
}

export async function unstageAll({ repo, files }: RepoStatus): Promise<Outcome> {
  const staged = files.filter(isStaged);
  if (staged.length === 0) return { summary: "nothing is staged" };
  await unstageFiles(repo, staged, []);
  return { summary: `unstaged ${count(staged.length, "file")}`, command: "git reset --pathspec-from-file=-" };
}

/** Stages a hunk of the worktree's diff, or unstages one of the staged diff. */
export async function moveHunk(analyzer: Analyzer, status: RepoStatus, hunk: Hunk, from: Side): Promise<Outcome> {
  const { path, kind, ids } = hunk;
  const reverse = from === "staged";
  const file = status.files.find((one) => one.path === path && (reverse ? isStaged(one) : one.worktree !== " "));
  if (!file) return { summary: `${path} has no such change any more` };
  if (kind === "conflict" || isConflicted(file))
    throw new Error(`${path} is in conflict: resolve it, then stage it with a`);
  if (kind === "whole" || file.worktree === "R") return (reverse ? unstage : stage)(status, file);

  await analyzer.read(status.repo, async (reader) => {
    const filter = await filterOf(reader, path);
    if (filter) throw new Error(`${path} goes through the ${filter} filter, so it can only be staged whole`);
    const [entry] = await readIndexEntries(reader, [path]);
    if (entry?.id !== ids[reverse ? 1 : 0]) throw new Error(`the staged ${path} has changed since this diff was shown`);
  });
  await applyHunk(status.repo, hunk, reverse);
  return {
    summary: `${reverse ? "unstaged" : "staged"} a hunk of ${path}`,
    command: `git apply --cached${reverse ? " --reverse" : ""}`,
  };
}

export function hasConflictMarkers({ path }: RepoStatus, file: FileStatus): boolean {
  const full = join(path, file.path);
  if (!isConflicted(file) || !statIfPresent(full)?.isFile()) return false;
  return /^<{7} /m.test(readPart(full, (size) => [0, Math.min(size, 16 << 20)])?.toString("latin1") ?? "");
}
