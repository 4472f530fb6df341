import type { Config } from "../../config/schema.js";
import type { UpstreamCounts } from "../../git/changes/status.js";
import { fetchedInto, type Remote, trackingRef, upstreamOf } from "../../git/config/remotes.js";
import {
  commitDates,
  type Divergence,
  divergences,
  type Graph,
  type Pair,
  reach,
  unpushedGraph,
} from "../../git/history/ancestry.js";
import { changesAreIn } from "../../git/history/merged.js";
import { branchOfWorktree, HEADS, REMOTES, type Refs } from "../../git/history/refs.js";
import { isShallow } from "../../git/repo/repo.js";
import type { Reader } from "../../git/run/reader.js";
import { mapLimited } from "../../system/pool.js";
import { compareText } from "../../text/words.js";
import type { BranchStatus, FoundRepo, RemoteBranch } from "../repo-status.js";

/** The branches that this worktree's row answers for: the checked-out one first, the rest by name. */
async function ownBranches(reader: Reader, repo: FoundRepo, refs: Refs): Promise<string[]> {
  const current = refs.branch !== null && refs.head !== null ? [refs.branch] : [];
  if (repo.sharedOn !== undefined) return current;
  const taken = new Set([
    ...current,
    ...(await Promise.all((repo.peers ?? []).map((peer) => branchOfWorktree(reader, peer)))),
  ]);
  const names = [...refs.tips.keys()]
    .filter((ref) => ref.startsWith(HEADS) && !refs.links.has(ref))
    .map((ref) => ref.slice(HEADS.length));
  return [...current, ...names.filter((name) => !taken.has(name)).sort(compareText)];
}

/** Where all that `local` adds to the remotes sits right on top of `remote`, the counts need no process. */
function simplyAhead(unpushed: Graph, [local, remote]: Pair): Divergence | undefined {
  const { inside, edge } = reach(unpushed, local);
  return edge.size === 1 && edge.has(remote) ? { incoming: 0, outgoing: inside.size, unrelated: false } : undefined;
}

/** The counts of the status, if HEAD has not moved since. Counts on both sides leave open whether history is shared. */
function toldByStatus(
  refs: Refs,
  counts: UpstreamCounts | undefined,
): { pair: Pair; divergence: Divergence } | undefined {
  const theirs = counts && refs.tips.get(REMOTES + counts.upstream);
  if (!theirs || counts.head !== refs.head || counts.ahead > 0 === counts.behind > 0) return undefined;
  return {
    pair: [counts.head, theirs],
    divergence: { incoming: counts.behind, outgoing: counts.ahead, unrelated: false },
  };
}

async function fillCounts(
  reader: Reader,
  branches: BranchStatus[],
  recall: (pair: Pair) => Divergence | undefined,
): Promise<void> {
  const open = new Map<string, { pair: Pair; waiting: RemoteBranch[] }>();
  const settle = (there: RemoteBranch, { incoming, outgoing, unrelated }: Divergence): void => {
    Object.assign(there, unrelated ? { state: "differs" } : { incoming, outgoing });
  };
  for (const branch of branches) {
    for (const there of branch.remotes) {
      if (there.state !== "counts" || there.tip === undefined) continue;
      const pair: Pair = [branch.tip, there.tip];
      const known = recall(pair);
      if (known) settle(there, known);
      else open.set(pair.join(), { pair, waiting: [...(open.get(pair.join())?.waiting ?? []), there] });
    }
  }
  const questions = [...open.values()];
  const answers = await divergences(
    reader,
    questions.map(({ pair }) => pair),
  );
  for (const [at, answer] of answers.entries()) for (const there of questions[at]?.waiting ?? []) settle(there, answer);
}

function whyUnconfirmed(remotes: Remote[], branch: string): string | undefined {
  for (const remote of remotes) {
    if (remote.refspecs.length === 0) return `${remote.name} has no fetch refspec`;
    if (!fetchedInto(remote, branch))
      return `the fetch refspec of ${remote.name} leaves it out, as in a single-branch clone`;
    if (remote.pushUrl !== undefined) return `${remote.name} has a separate push URL`;
  }
  return undefined;
}

/** The default branch of the remote on which this branch's upstream used to be, if the upstream is gone. */
function mergeTarget(
  { upstream }: BranchStatus,
  remotes: Remote[],
  refs: Refs,
  defaults: string[],
): string | undefined {
  const remote = remotes.find(({ name }) => name === upstream?.remote);
  const tracking = remote && upstream && fetchedInto(remote, upstream.branch);
  if (!remote || !tracking || refs.tips.has(tracking)) return undefined;
  const guesses = [...defaults, "main", "master"].map((name) => trackingRef(remote, name));
  return refs.links.get(`${REMOTES}${remote.name}/HEAD`) ?? guesses.find((ref) => refs.tips.has(ref));
}

/** Compares each local branch with its namesake on every remote. Branches that are in step cost no process. */
export async function readBranches(
  reader: Reader,
  repo: FoundRepo,
  { refs, remotes, counts }: { refs: Refs; remotes: Remote[]; counts?: UpstreamCounts },
  config: Config["branches"],
): Promise<BranchStatus[]> {
  const upstreamSettings = reader.settings.filter(({ key }) => key.startsWith("branch."));
  const branches = (await ownBranches(reader, repo, refs)).map((name): BranchStatus => {
    const current = name === refs.branch;
    const tip = (current ? refs.head : refs.tips.get(HEADS + name)) ?? "";
    const compared = remotes.map((remote): RemoteBranch => {
      const theirs = refs.tips.get(trackingRef(remote, name));
      return {
        name: remote.name,
        state: theirs === undefined ? "missing" : theirs === tip ? "ok" : "counts",
        incoming: 0,
        outgoing: 0,
        tip: theirs,
      };
    });
    const always = current || config.default.includes(name);
    const localOnly = compared.every(({ state }) => state === "missing");
    const hidden = localOnly && !always && config.hidelocalonly.regex.some((pattern) => pattern.test(name));
    const shown = always || (!hidden && (localOnly || compared.some(({ state }) => state !== "ok")));
    return {
      name,
      current,
      tip,
      remotes: compared,
      upstream: upstreamOf(upstreamSettings, name),
      unpushed: 0,
      hidden,
      shown,
    };
  });
  if (remotes.length === 0) return branches;

  const pushedTips = new Set([...refs.tips].filter(([ref]) => ref.startsWith(REMOTES)).map(([, tip]) => tip));
  const told = toldByStatus(refs, counts);
  if (told?.divergence.outgoing === 0) pushedTips.add(told.pair[0]);
  const doubtful = branches.filter(({ tip }) => !pushedTips.has(tip));
  if (doubtful.length === 0 && branches.every((branch) => branch.remotes.every(({ state }) => state !== "counts")))
    return branches;
  const unpushed = await unpushedGraph(
    reader,
    doubtful.map(({ tip }) => tip),
  );
  await fillCounts(reader, branches, (pair) =>
    told?.pair.join() === pair.join() ? told.divergence : simplyAhead(unpushed, pair),
  );
  await mapLimited(doubtful, 2, async (branch) => {
    branch.unpushed = reach(unpushed, branch.tip).inside.size;
    if (branch.unpushed === 0 || branch.hidden) return;
    const isCutShort = branch.remotes.some(({ state }) => state === "differs") && isShallow(repo);
    branch.unconfirmed = isCutShort ? "this is a shallow clone" : whyUnconfirmed(remotes, branch.name);
    const target = mergeTarget(branch, remotes, refs, config.default);
    const targetTip = target && refs.tips.get(target);
    if (targetTip && (await changesAreIn(reader, branch.tip, targetTip)))
      branch.mergedInto = target.slice(REMOTES.length);
  });
  return branches;
}

/** Adds the date of every tip. This takes a process, so a scan does it only on request. */
export async function withDates(reader: Reader, branches: BranchStatus[]): Promise<BranchStatus[]> {
  const dates = await commitDates(
    reader,
    branches.flatMap(({ tip, remotes }) => [tip, ...remotes.flatMap((there) => there.tip ?? [])]),
  );
  return branches.map((branch) => ({
    ...branch,
    date: dates.get(branch.tip),
    remotes: branch.remotes.map((there) => ({ ...there, date: dates.get(there.tip ?? "") })),
  }));
}
