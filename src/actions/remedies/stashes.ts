// Remedies for a stash: the selected one, or else the newest.
import { isStaged } from "../../git/changes/porcelain.js";
import { pathsBetween, pathsOfStash, readAllChanges } from "../../git/changes/touched.js";
import type { Stash } from "../../git/history/reflog.js";
import type { Repo } from "../../git/repo/repo.js";
import { openReader, type Reader } from "../../git/run/reader.js";
import { applyStash, branchFromStash, commandLine, runCall } from "../../git/write/commands.js";
import type { RepoStatus } from "../../scan/repo-status.js";
import { some } from "../../text/words.js";
import type { Outcome } from "../outcome.js";
import { journaled, undoable } from "../undo/journal/journaled.js";
import { checkNoneInTheWay, checkoutStep } from "../undo/parts/checkout.js";
import { headStep } from "../undo/parts/head.js";
import { stashStep } from "../undo/parts/stash.js";
import { askBranchName, clashingFiles, stillAt, whyHeadStays } from "./checks.js";
import type { Offer, Situation } from "./remedy.js";

const nameOf = ({ index }: Stash): string => `stash@{${index}}`;
const dropOf = (stash: Stash): string => `git stash drop ${nameOf(stash)}`;

function aboutStash({ status, stash: selected }: Situation): [Stash, Pick<Offer, "rest" | "isForSelection">] | [] {
  const stash = status.stashes.find(({ commit }) => !selected || commit === selected.commit);
  if (!stash || status.head === null) return [];
  return [stash, { rest: `: ${stash.message}`, isForSelection: selected !== undefined }];
}

/**
 * Git would write some of the files and then give up, or overwrite an ignored one. `others` are further paths that
 * the command writes to. Returns the stash's untracked files.
 */
async function checkRoomFor(reader: Reader, { commit }: Stash, others: string[] = []): Promise<string[]> {
  const { tracked, untracked } = await pathsOfStash(reader, commit);
  const paths = new Set([...tracked, ...untracked, ...others]);
  const edited = (await readAllChanges(reader, "no")).filter(
    ({ path, worktree }) => worktree !== " " && paths.has(path),
  );
  if (edited.length > 0) {
    const names = edited.map(({ path }) => path);
    throw new Error(`it would overwrite the changes to ${some(names, ", ")}; commit or stash those first`);
  }
  await checkNoneInTheWay(reader, [...paths]);
  return untracked;
}

/** Returns the files that clash. What was staged in the stash is staged again, where git can do that. */
async function applyTo(reader: Reader, commit: string, withIndex: boolean): Promise<string[]> {
  try {
    await runCall(reader.repo, applyStash(commit, withIndex));
    return [];
  } catch (error) {
    const clashes = await clashingFiles(reader);
    if (clashes.length > 0) return clashes;
    if (!withIndex) throw error;
    return applyTo(reader, commit, false);
  }
}

async function unstash(repo: Repo, stash: Stash, withIndex: boolean, drops: boolean): Promise<string> {
  const reader = await openReader(repo);
  const checkout = await checkoutStep(reader, await checkRoomFor(reader, stash));
  const dropping = drops ? stashStep(reader, stash) : undefined;
  const summary = `${drops ? "popped" : "applied"} the stash "${stash.message}"`;
  return journaled({ repo, summary, steps: dropping ? [checkout, dropping] : [checkout] }, async () => {
    const clashes = await applyTo(reader, stash.commit, withIndex);
    if (clashes.length > 0) return `conflict in ${some(clashes, ", ")}, so the stash is applied and kept`;
    await dropping?.drop();
    return summary;
  });
}

function offerUnstash(situation: Situation, drops: boolean): Offer[] {
  const { status } = situation;
  const [stash, about] = aboutStash(situation);
  if (!stash) return [];
  // With --index, git would unstage whatever is staged now.
  const withIndex = !status.files.some(isStaged);
  const apply = commandLine(applyStash(stash.commit, withIndex));
  const command = drops ? `${apply}; ${dropOf(stash)}` : apply;
  const offer: Offer = {
    ...about,
    command,
    effect: `Brings ${nameOf(stash)} into the files, and ${drops ? "drops it unless there is a conflict" : "keeps it"}.`,
    obstacle: status.conflicted > 0 ? "there are conflicts to resolve first" : undefined,
    run: (desk) =>
      desk.change(status, async () =>
        undoable({ summary: await unstash(status.repo, stash, withIndex, drops), command }),
      ),
  };
  return [offer];
}

export const offerPop = (situation: Situation): Offer[] => offerUnstash(situation, true);
export const offerApply = (situation: Situation): Offer[] => offerUnstash(situation, false);

async function branchFrom({ repo, head }: RepoStatus, stash: Stash, name: string): Promise<Outcome> {
  const reader = await openReader(repo);
  const untracked = await checkRoomFor(reader, stash, await pathsBetween(reader, "HEAD", `${stash.commit}^`));
  const dropping = stashStep(reader, stash);
  const steps = [await headStep(reader, head ? [head] : [], [name]), await checkoutStep(reader, untracked), dropping];
  const call = branchFromStash(name, stash.commit);
  const summary = `made the branch ${name} from the stash "${stash.message}"`;
  await journaled({ repo, summary, steps }, async () => {
    await runCall(repo, call);
    await dropping.drop();
  });
  return undoable({ summary, command: `${commandLine(call)}; ${dropOf(stash)}` });
}

export function offerStashBranch(situation: Situation): Offer[] {
  const { status } = situation;
  const [stash, about] = aboutStash(situation);
  if (!stash) return [];
  const offer: Offer = {
    ...about,
    command: `${commandLine(branchFromStash("NAME", stash.commit))}; ${dropOf(stash)}`,
    effect: `Asks for a name, and pops ${nameOf(stash)} on a new branch at the commit where it was made.`,
    obstacle:
      whyHeadStays(status) ?? (status.files.some(isStaged) ? "commit or unstage what is staged first" : undefined),
    async run(desk) {
      const name = await askBranchName(desk, status, "Branch from the stash", stash.message);
      if (name !== undefined) await desk.change(await stillAt(desk, status), () => branchFrom(status, stash, name));
    },
  };
  return [offer];
}
