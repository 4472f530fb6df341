// Copies of git objects that live outside the repo, where no `git gc` can prune them.
import { asLines } from "../../text/words.js";
import type { Repo } from "../repo/repo.js";
import { writeGit } from "../run/writer.js";

const PACK = ["--no-replace-objects", "pack-objects", "--stdout", "--quiet"];

export async function packBlobs(repo: Repo, ids: string[], outputFile: string): Promise<void> {
  await writeGit(repo, PACK, { input: asLines(ids), outputFile });
}

/** Packs all that `commit` reaches and `base` does not. */
export async function packHistory(repo: Repo, commit: string, base: string | null, outputFile: string): Promise<void> {
  await writeGit(repo, [...PACK, "--revs", "--missing=allow-promisor"], {
    input: asLines(base ? [commit, `^${base}`] : [commit]),
    outputFile,
  });
}

export async function unpack(repo: Repo, inputFile: string): Promise<void> {
  await writeGit(repo, ["unpack-objects", "-q"], { inputFile });
}

/** Packs what a worktree's index and HEAD hold that none of `kept` reaches. */
export async function packWorktree(repo: Repo, head: string | null, kept: string[], outputFile: string): Promise<void> {
  const input = asLines([...(head ? [head] : []), ...kept.map((tip) => `^${tip}`)]);
  await writeGit(repo, [...PACK, "--revs", "--indexed-objects", "--missing=allow-promisor"], { input, outputFile });
}
