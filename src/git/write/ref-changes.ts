import type { Setting } from "../config/config-file.js";
import type { Stash } from "../history/reflog.js";
import { HEADS } from "../history/refs.js";
import type { Repo } from "../repo/repo.js";
import { writeGit } from "../run/writer.js";

/** Git itself refuses a branch that any worktree has checked out or is rebasing. */
export async function deleteBranch(repo: Repo, name: string): Promise<void> {
  await writeGit(repo, ["branch", "--delete", "--force", "--", name]);
}

/** Fails if the branch exists. */
export async function createBranch(repo: Repo, name: string, tip: string): Promise<void> {
  await writeGit(repo, ["update-ref", "-m", "dirtygit: undo", HEADS + name, tip, ""]);
}

export async function dropStash(repo: Repo, { index }: Stash): Promise<void> {
  await writeGit(repo, ["stash", "drop", "--quiet", `stash@{${index}}`]);
}

export async function storeStash(repo: Repo, { commit, message, date }: Omit<Stash, "index">): Promise<void> {
  await writeGit(repo, ["stash", "store", "--quiet", `--message=${message}`, commit], {
    env: { GIT_COMMITTER_DATE: `@${date / 1000} +0000` },
  });
}

export async function addSetting(repo: Repo, { key, value }: Pick<Setting, "key" | "value">): Promise<void> {
  await writeGit(repo, ["config", "--local", "--add", "--", key, value ?? "true"]);
}

/** Without a value, the key is removed. */
export async function changeSetting(repo: Repo, key: string, value?: string): Promise<void> {
  await writeGit(repo, [
    "config",
    "--local",
    ...(value === undefined ? ["--unset-all", key] : ["--replace-all", key, value]),
  ]);
}
