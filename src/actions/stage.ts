import { type FileStatus, isStaged } from "../git/porcelain.js";
import { stageFiles, unstageFiles } from "../git/staging.js";
import type { RepoStatus } from "../scan/repo-status.js";

/** What an action did, for the Activity log. */
export interface Outcome {
  summary: string;
  /** The command that made the change. Absent if nothing changed. */
  command?: string;
}

export async function stage({ repo }: RepoStatus, file: FileStatus): Promise<Outcome> {
  if (file.worktree === " ") return { summary: `${file.path} is staged already` };
  if (file.path.endsWith("/")) throw new Error(`${file.path} is a repository of its own`);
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
