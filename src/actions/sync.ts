import { lastValue } from "../git/config/config-file.js";
import { type Remote, trackingRef } from "../git/config/remotes.js";
import { askSettings } from "../git/config/settings.js";
import { HEADS, REMOTES, readRefs } from "../git/history/refs.js";
import { type Channel, fastForward, fetchRemotes, pushBranch } from "../git/network/connection.js";
import { openReader } from "../git/run/reader.js";
import type { BranchStatus, RepoStatus } from "../scan/repo-status.js";
import { count } from "../text/words.js";
import type { Outcome } from "./outcome.js";

export const PARALLEL_SYNCS = 6;

export interface Push {
  branch: string;
  tip: string;
  remote: string;
  url: string;
  /** The branch's name on the remote. */
  target: string;
  setUpstream: boolean;
  /** "2 commits", "new branch" and the like. */
  what: string;
  /** The remote is known to have all of it. */
  needless: boolean;
}

function usualRemote(remotes: Remote[], preferred: (string | null | undefined)[]): Remote | undefined {
  const [found] = [...preferred, "origin"].flatMap((name) => remotes.filter((remote) => remote.name === name));
  return found ?? (remotes.length === 1 ? remotes[0] : undefined);
}

/** The push of this branch to each remote. `usual` is the one that `git push` would pick. */
export async function planPushes(
  { repo, remotes }: RepoStatus,
  branch: BranchStatus,
): Promise<{ usual?: Push; all: Push[] }> {
  if (remotes.length === 0) throw new Error("there is no remote to push to; add one with git remote add");
  const settings = await askSettings(repo);
  const { name, tip, upstream } = branch;
  const followsUpstream = /^(upstream|tracking)$/.test(lastValue(settings, "push.default") ?? "");
  const all = remotes.map((remote): Push => {
    const target = followsUpstream && upstream?.remote === remote.name ? upstream.branch : name;
    const there = target === name ? branch.remotes.find((one) => one.name === remote.name) : undefined;
    const needless = there?.state === "ok" || (there?.state === "counts" && there.outgoing === 0);
    const unpushed = `${count(branch.unpushed, "commit")} on no remote`;
    const counts = there?.state === "counts" ? count(there.outgoing, "commit") : unpushed;
    const refusal = there?.state === "differs" || there?.incoming ? "; it has diverged, so expect a refusal" : "";
    const what = needless
      ? "nothing new, as of the last fetch"
      : there?.state === "missing"
        ? `new branch, ${unpushed}`
        : counts + refusal;
    return {
      branch: name,
      tip,
      remote: remote.name,
      url: remote.pushUrl ?? remote.url,
      target,
      setUpstream: !upstream,
      what,
      needless,
    };
  });
  const usual = usualRemote(remotes, [
    lastValue(settings, `branch.${name}.pushremote`),
    lastValue(settings, "remote.pushdefault"),
    upstream?.remote,
  ]);
  return { usual: all.find(({ remote }) => remote === usual?.name), all };
}

export async function push({ repo }: RepoStatus, plan: Push, channel: Channel): Promise<Outcome> {
  const { tips } = await readRefs(await openReader(repo));
  if (tips.get(HEADS + plan.branch) !== plan.tip)
    throw new Error(`${plan.branch} has moved since it was shown, so it was not pushed`);
  const args = await pushBranch(repo, plan, channel);
  return { summary: `pushed ${plan.branch} to ${plan.remote}/${plan.target}`, command: `git ${args.join(" ")}` };
}

export async function fetch({ repo, remotes }: RepoStatus, channel: Channel): Promise<Outcome> {
  if (remotes.length === 0) return { summary: "no remote to fetch from" };
  const reader = await openReader(repo);
  const before = (await readRefs(reader)).tips;
  const args = await fetchRemotes(repo, remotes, channel, true);
  const after = (await readRefs(reader)).tips;
  const pruned = [...before]
    .filter(([ref]) => ref.startsWith(REMOTES) && !after.has(ref))
    .map(([ref, tip]) => `${ref.slice(REMOTES.length)} (was ${tip.slice(0, 7)})`);
  return {
    summary: `fetched ${remotes.map(({ name }) => name).join(", ")}${pruned.length > 0 ? `; pruned ${pruned.join(", ")}` : ""}`,
    command: `git ${args.join(" ")}`,
  };
}

/** Fast-forwards the checked-out branch to its upstream, or else to its namesake on the usual remote. */
export async function pull({ repo, remotes, branches, branch }: RepoStatus, channel: Channel): Promise<Outcome> {
  if (branch === null) throw new Error("HEAD is detached, so there is no branch to pull");
  const upstream = branches.find(({ current }) => current)?.upstream;
  const remote = upstream ? remotes.find(({ name }) => name === upstream.remote) : usualRemote(remotes, []);
  if (!remote) throw new Error(`${branch} has no remote to pull from`);
  const fetchArgs = await fetchRemotes(repo, [remote], channel, false);

  const ref = trackingRef(remote, upstream?.branch ?? branch);
  const source = ref.slice(REMOTES.length);
  const reader = await openReader(repo);
  const before = await readRefs(reader);
  if (before.branch !== branch) throw new Error(`${branch} is no longer checked out`);
  if (!before.tips.has(ref)) throw new Error(`${source} does not exist`);
  const mergeArgs = await fastForward(repo, ref, channel);
  const moved = (await readRefs(reader)).head !== before.head;
  return {
    summary: moved ? `fast-forwarded ${branch} to ${source}` : `${branch} has all of ${source} already`,
    command: `git ${fetchArgs.join(" ")}; git ${mergeArgs.join(" ")}`,
  };
}

/** Worktrees share their refs, so one fetch serves them all, and two at once would fight over locks. */
export function onePerRepository(statuses: RepoStatus[]): RepoStatus[] {
  return [...new Map(statuses.toReversed().map((status) => [status.repo.commonDir, status])).values()].reverse();
}
