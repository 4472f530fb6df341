// Remedies for a merge, rebase, cherry-pick, revert, am or bisect that is under way.
import { isConflicted } from "../../git/changes/porcelain.js";
import { pathsBetween, pathsChangedIn } from "../../git/changes/touched.js";
import { resolveCommit } from "../../git/history/refs.js";
import { type Operation, readOperation } from "../../git/repo/operation.js";
import type { Repo } from "../../git/repo/repo.js";
import { openReader, type Reader } from "../../git/run/reader.js";
import { branchesUnderWay } from "../../git/write/branches.js";
import { abortOperation, commandLine, continueOperation, runCall } from "../../git/write/commands.js";
import { abortTarget, commitsNamedIn } from "../../git/write/operation-state.js";
import { count, some } from "../../text/words.js";
import type { Outcome } from "../outcome.js";
import { journaled, undoable } from "../undo/journal/journaled.js";
import { checkoutStep, untrackedAmong } from "../undo/parts/checkout.js";
import { headStep } from "../undo/parts/head.js";
import type { Removal } from "../undo/removal.js";
import { clashingFiles } from "./checks.js";
import type { Desk, Offer, Situation } from "./remedy.js";

/** Git does not spare an untracked file here, so those that it may write over are copied. */
async function copiedBefore(reader: Reader, paths: string[]): ReturnType<typeof checkoutStep> {
  return checkoutStep(reader, await untrackedAmong(reader, paths));
}

async function planAbort(repo: Repo, operation: Operation): Promise<Removal> {
  const reader = await openReader(repo);
  if ((await readOperation(reader)) !== operation) throw new Error(`the ${operation} is no longer under way`);
  const target = await abortTarget(reader, operation);
  const head = await headStep(reader, target ? [target] : [], branchesUnderWay(repo.gitDir));
  const checkout = await copiedBefore(reader, target ? await pathsBetween(reader, "HEAD", target) : []);
  const { length } = checkout.before.paths;
  return {
    repo,
    kind: "Abort",
    question: `Abort the ${operation}?`,
    details: [
      `HEAD and the files go back to how they were before it${target ? `, at ${target.slice(0, 7)}` : ""}.`,
      ...(length > 0 ? [`Undo keeps what you have done so far, with ${count(length, "changed file")}.`] : []),
    ],
    fingerprint: JSON.stringify([head.before, checkout.before]),
    outcome: { summary: `aborted the ${operation}`, command: commandLine(abortOperation(operation)) },
    steps: [head, checkout],
    async remove() {
      await runCall(repo, abortOperation(operation));
    },
  };
}

export function offerAbort({ status }: Situation): Offer[] {
  const { repo, operation } = status;
  if (!operation) return [];
  const offer: Offer = {
    rest: ` the ${operation}`,
    command: commandLine(abortOperation(operation)),
    effect: "Asks, then goes back to how things were before it. Undo keeps the half-resolved files.",
    run: (desk) => desk.remove(status, () => planAbort(repo, operation)),
  };
  return [offer];
}

async function goOn(desk: Desk, repo: Repo, operation: Operation): Promise<Outcome> {
  const reader = await openReader(repo);
  // The last commit may be amended on the way, but its parent stays.
  const parent = await resolveCommit(reader, "HEAD^");
  const head = await headStep(reader, parent ? [parent] : [], branchesUnderWay(repo.gitDir));
  const ahead = await pathsChangedIn(reader, [...(await commitsNamedIn(reader, head.before.operation)), "^HEAD"]);
  const steps = [head, await copiedBefore(reader, ahead)];
  const call = continueOperation(operation);
  const summary = await journaled({ repo, summary: `continued the ${operation}`, steps }, async () => {
    try {
      await desk.inTerminal(() => runCall(repo, call));
    } catch (error) {
      const clashes = await clashingFiles(reader);
      if (clashes.length === 0) throw error;
      return `continued the ${operation} up to a conflict in ${some(clashes, ", ")}`;
    }
    return (await readOperation(reader))
      ? `continued the ${operation} up to its next stop`
      : `finished the ${operation}`;
  });
  return undoable({ summary, command: commandLine(call) });
}

export function offerContinue({ status }: Situation): Offer[] {
  const { repo, operation, files } = status;
  if (!operation || operation === "bisect") return [];
  const unresolved = files.filter(isConflicted).map(({ path }) => path);
  const offer: Offer = {
    rest: ` the ${operation}`,
    basis: [status.head, files],
    command: commandLine(continueOperation(operation)),
    effect: "Commits what is staged with the message that git has ready, and goes on.",
    obstacle: unresolved.length > 0 ? `first resolve ${some(unresolved, ", ")}, and stage it with a` : undefined,
    run: (desk) => desk.change(status, () => goOn(desk, repo, operation)),
  };
  return [offer];
}
