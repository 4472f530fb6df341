// Remedies for a branch that has commits that its upstream lacks, and lacks some that it has.
import { pathsBetween, pathsChangedIn } from "../../git/changes/touched.js";
import { commonAncestor } from "../../git/history/ancestry.js";
import { readOperation } from "../../git/repo/operation.js";
import { openReader, type Reader } from "../../git/run/reader.js";
import { abortOperation, commandLine, type GitCall, merge, rebaseOnto, runCall } from "../../git/write/commands.js";
import type { RemoteBranch, RepoStatus } from "../../scan/repo-status.js";
import { count, some } from "../../text/words.js";
import { journaled, undoable } from "../undo/journal/journaled.js";
import { checkNoneInTheWay, checkoutStep } from "../undo/parts/checkout.js";
import { headStep } from "../undo/parts/head.js";
import { clashingFiles } from "./checks.js";
import type { Desk, Offer, Situation } from "./remedy.js";

type Upstream = RemoteBranch & { tip: string };

interface Joining {
  operation: "rebase" | "merge";
  call: GitCall;
  summary: string;
}

/** The upstream, or else the branch's namesake at its home, if the branch has diverged from it. */
function divergedFrom({ branches, operation }: RepoStatus): Upstream | undefined {
  const current = branches.find((branch) => branch.current);
  if (!current || current.mergedInto !== undefined || operation) return undefined;
  const namesake = current.remotes.find(({ name }) => name === current.home);
  const candidates = [current.againstUpstream, namesake && { ...namesake, name: `${namesake.name}/${current.name}` }];
  const there = candidates.find((one) => one?.state === "counts" && one.incoming > 0 && one.outgoing > 0);
  return there?.tip ? { ...there, tip: there.tip } : undefined;
}

/** A rebase checks the upstream out and passes through each own commit. A merge writes only what the upstream changed. */
async function pathsWrittenBy(operation: Joining["operation"], reader: Reader, tip: string): Promise<string[]> {
  if (operation === "merge") return pathsBetween(reader, (await commonAncestor(reader, ["HEAD", tip])) ?? "HEAD", tip);
  return [
    ...new Set([...(await pathsBetween(reader, "HEAD", tip)), ...(await pathsChangedIn(reader, [`${tip}..HEAD`]))]),
  ];
}

async function join(desk: Desk, status: RepoStatus, { tip }: Upstream, joining: Joining): Promise<void> {
  const { repo } = status;
  const { operation, call, summary } = joining;
  const reader = await openReader(repo);
  await checkNoneInTheWay(reader, await pathsWrittenBy(operation, reader, tip));
  const steps = [await headStep(reader, [tip]), await checkoutStep(reader)];
  await journaled({ repo, summary, steps }, async () => {
    try {
      await desk.inTerminal(() => runCall(repo, call));
    } catch (error) {
      const clashes = await clashingFiles(reader);
      if ((await readOperation(reader)) === operation) await runCall(repo, abortOperation(operation));
      throw clashes.length > 0
        ? new Error(`conflict in ${some(clashes, ", ")}, so the ${operation} was taken back`)
        : error;
    }
  });
}

function offerJoining(status: RepoStatus, upstream: Upstream, effect: string, joining: Joining): Offer {
  const command = commandLine(joining.call);
  return {
    rest: `: ${upstream.name}`,
    basis: status.head,
    command,
    effect: `${effect} A conflict takes it all back.`,
    obstacle: status.changed > 0 ? "commit or stash the changed files first" : undefined,
    run: (desk) =>
      desk.change(status, async () => {
        await join(desk, status, upstream, joining);
        return undoable({ summary: joining.summary, command });
      }),
  };
}

const asItWas = ({ branch, head }: RepoStatus): string => `${branch}, which was at ${head?.slice(0, 7)}`;

export function offerRebase({ status }: Situation): Offer[] {
  const upstream = divergedFrom(status);
  if (!upstream) return [];
  const { name, tip, incoming, outgoing } = upstream;
  const effect = `Puts your ${count(outgoing, "commit")} on top of the ${count(incoming, "new commit")} of ${name}.`;
  const summary = `rebased ${asItWas(status)}, onto ${name}`;
  return [offerJoining(status, upstream, effect, { operation: "rebase", call: rebaseOnto(tip), summary })];
}

export function offerMerge({ status }: Situation): Offer[] {
  const upstream = divergedFrom(status);
  if (!upstream) return [];
  const { name, tip, incoming } = upstream;
  const effect = `Brings in the ${count(incoming, "new commit")} of ${name} by a merge commit.`;
  const call = merge(tip, `Merge ${name} into ${status.branch}`);
  return [
    offerJoining(status, upstream, effect, {
      operation: "merge",
      call,
      summary: `merged ${name} into ${asItWas(status)}`,
    }),
  ];
}
