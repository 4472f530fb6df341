import { join } from "node:path";
import { readTextIfPresent, statIfPresent } from "../../system/files.js";
import type { Repo } from "../repo/repo.js";
import { writeGit } from "../run/writer.js";

/** Needs the terminal, since a hook or a signing key may ask for something. Returns the new commit's short id. */
export async function commit(repo: Repo, message: string, inEditor: boolean): Promise<string> {
  const source = inEditor ? ["--edit", ...(message ? [`--message=${message}`] : [])] : [`--message=${message}`];
  await writeGit(repo, ["commit", "--quiet", ...source], { terminal: inEditor ? "editor" : "shared" });
  return (await writeGit(repo, ["rev-parse", "--short", "HEAD"])).trim();
}

function messageIn(path: string): string | undefined {
  const [text] = readTextIfPresent(path, 64 << 20)?.split(/^# -+ >8 -+$/m) ?? [];
  return text?.replace(/^#.*\n?/gm, "").trim() || undefined;
}

/** What was written in git's editor since `since`, for a commit that then failed. */
export function editedMessage({ gitDir }: Repo, since: number): string | undefined {
  const path = join(gitDir, "COMMIT_EDITMSG");
  return (statIfPresent(path)?.mtimeMs ?? 0) >= since ? messageIn(path) : undefined;
}

/** The message that a merge, cherry-pick or revert has prepared. */
export function preparedMessage({ gitDir }: Repo): string | undefined {
  return messageIn(join(gitDir, "MERGE_MSG"));
}
