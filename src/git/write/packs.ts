// Copies of git objects that live outside the repo, where no `git gc` can prune them.
import { statIfPresent } from "../../system/files.js";
import { asLines } from "../../text/words.js";
import { REMOTES, type Refs } from "../history/refs.js";
import type { Repo } from "../repo/repo.js";
import { lines, type Reader } from "../run/reader.js";
import { writeGit } from "../run/writer.js";

const PACK = ["--no-replace-objects", "pack-objects", "--stdout", "--quiet"];
const HISTORY = [...PACK, "--revs", "--missing=allow-promisor"];
/** The newest commits of a default branch may still be taken back by a forced push. */
const UNSETTLED_COMMITS = 20;

const revisions = (tips: string[], bases: string[]): string => asLines([...tips, ...bases.map((base) => `^${base}`)]);

export async function packBlobs(repo: Repo, ids: string[], outputFile: string): Promise<void> {
  if (ids.length > 0) await writeGit(repo, PACK, { input: asLines(ids), outputFile });
}

/** Packs all that `tips` reach and `bases` do not. */
export async function packHistory(repo: Repo, tips: string[], bases: string[], outputFile: string): Promise<void> {
  if (tips.some((tip) => !bases.includes(tip)))
    await writeGit(repo, HISTORY, { input: revisions(tips, bases), outputFile });
}

/** The same, and what the index holds. */
export async function packWorktree(repo: Repo, tips: string[], bases: string[], outputFile: string): Promise<void> {
  await writeGit(repo, [...HISTORY, "--indexed-objects"], { input: revisions(tips, bases), outputFile });
}

/** There is no pack where nothing had to be kept. */
export async function unpack(repo: Repo, inputFile: string): Promise<void> {
  if (statIfPresent(inputFile)) await writeGit(repo, ["unpack-objects", "-q"], { inputFile });
}

/** Commits that need no copy, some way down each remote's default branch. Any other ref may be gone tomorrow. */
export async function lastingCommits(reader: Reader, { tips }: Refs): Promise<string[]> {
  const defaults = [...tips].filter(
    ([ref]) => ref.startsWith(REMOTES) && /^(?:[^/]+\/){3}(HEAD|main|master)$/.test(ref),
  );
  const lasting: string[] = [];
  for (const tip of new Set(defaults.map(([, commit]) => commit))) {
    const args = ["--no-replace-objects", "rev-list", "--first-parent", `--skip=${UNSETTLED_COMMITS}`, "-1", tip, "--"];
    lasting.push(...lines(await reader.text(args)));
  }
  return lasting;
}

/** A ref to a commit that lacks part of its history would damage the repo. */
export async function checkComplete(reader: Reader, commits: string[]): Promise<void> {
  if (commits.length === 0) return;
  const args = ["rev-list", "--objects", "--quiet", "--missing=allow-promisor", ...commits, "--not", "--all", "--"];
  if ((await reader.attempt(args)).code !== 0)
    throw new Error("older commits that it builds on are no longer here; fetch them first");
}
