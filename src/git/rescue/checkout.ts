// Fills the index and the work tree of a repo that is being built.
import { connect, uncancellable } from "../network/connection.js";
import type { Repo } from "../repo/repo.js";
import { GitWriteError } from "../run/failure.js";
import { nulEnded, writeGit } from "../run/writer.js";
import { UNDISTURBED } from "./new-repo.js";

export type IndexFlag = "--assume-unchanged" | "--skip-worktree" | "--no-skip-worktree";

/** Reads HEAD into the index, and with `files` into the work tree. Returns false if LFS content is missing from it. */
export async function checkOutHead(repo: Repo, files: boolean, timeout: number): Promise<boolean> {
  const readTree = (...settings: string[]): Promise<unknown> =>
    connect(
      repo,
      [...UNDISTURBED, ...settings, "read-tree", "--reset", ...(files ? ["-u"] : []), "HEAD"],
      uncancellable({ timeout }),
    );
  try {
    await readTree();
    return true;
  } catch (error) {
    if (!(error instanceof GitWriteError && /filter.* lfs|git-lfs/.test(error.output))) throw error;
    await readTree("-c", "lfs.skipdownloaderrors=true");
    return false;
  }
}

async function feed(repo: Repo, args: string[], records: string[]): Promise<void> {
  // Each entry is dealt with as it is named, whatever the patterns of a sparse checkout say.
  if (records.length > 0)
    await writeGit(repo, [...UNDISTURBED, "-c", "core.sparseCheckout=false", ...args], nulEnded(records));
}

export function applyIndexInfo(repo: Repo, records: string[]): Promise<void> {
  return feed(repo, ["update-index", "-z", "--index-info"], records);
}

export function setIndexFlag(repo: Repo, flag: IndexFlag, paths: string[]): Promise<void> {
  return feed(repo, ["update-index", flag, "-z", "--stdin"], paths);
}

export function checkOutEntries(repo: Repo, paths: string[]): Promise<void> {
  return feed(repo, ["checkout-index", "--force", "--index", "-z", "--stdin"], paths);
}

export function addIntents(repo: Repo, paths: string[]): Promise<void> {
  const add = ["add", "--force", "--intent-to-add", "--pathspec-from-file=-", "--pathspec-file-nul"];
  return feed(repo, ["--literal-pathspecs", ...add], paths);
}

/** Notes which files match the index, so that no later status has to read them. */
export async function refreshIndex(repo: Repo): Promise<void> {
  await writeGit(repo, [...UNDISTURBED, "update-index", "-q", "--unmerged", "--refresh"], { input: "" }).catch(
    () => {},
  );
}

/** Adds the entries to the index, and writes all of it to the work tree. Nothing is downloaded. */
export async function exportEntries(repo: Repo, records: string[]): Promise<void> {
  await applyIndexInfo(repo, records);
  await writeGit(repo, [...UNDISTURBED, "checkout-index", "--all"], { input: "", env: { GIT_LFS_SKIP_SMUDGE: "1" } });
}
