// Remedies that push to a remote that the repo has.

import type { Channel } from "../../git/network/connection.js";
import { openReader } from "../../git/run/reader.js";
import { withShortIds } from "../../git/write/commands.js";
import { unpushedBranches } from "../../scan/reasons.js";
import type { BranchStatus, RepoStatus } from "../../scan/repo-status.js";
import { messageOf } from "../../system/errors.js";
import { mapLimited } from "../../system/pool.js";
import { count, some } from "../../text/words.js";
import { type Outcome, reworded } from "../outcome.js";
import { push, pushCommand, pushTags } from "../sync/push.js";
import {
  notesOn,
  type Push,
  planAllBranches,
  planElsewhere,
  planLease,
  planPush,
  planTagPush,
} from "../sync/push-plan.js";
import type { SavedRemoteBranch } from "../undo/journal/format.js";
import { journaled, undoable } from "../undo/journal/journaled.js";
import { remoteBranchStep } from "../undo/parts/remote-branch.js";
import { type Desk, inTargets, type Offer, type Situation } from "./remedy.js";

const route = ({ branch, destination, what }: Push): string => `${branch} → ${destination}: ${what}`;
const describe = (plan: Push): string[] => [route(plan), ...notesOn(plan).map((note) => `  ${note}`)];
const commandOf = (plan: Parameters<typeof pushCommand>[0]): string => withShortIds(pushCommand(plan));
const currentOf = ({ branches }: RepoStatus): BranchStatus | undefined => branches.find(({ current }) => current);

/** One branch that is refused does not hold up the others. `onPushed` hears of each that went through. */
export async function pushEach(
  status: RepoStatus,
  plans: Push[],
  channel: Channel,
  onPushed?: () => void,
): Promise<Outcome> {
  const done: Outcome[] = [];
  const failures: { branch: string; error: unknown }[] = [];
  for (const plan of plans) {
    try {
      done.push(await push(status, plan, channel));
      onPushed?.();
    } catch (error) {
      failures.push({ branch: plan.branch, error });
      if (!messageOf(error).startsWith("rejected")) break;
    }
  }
  const summary = done.map((outcome) => outcome.summary).join("; ");
  const last = failures.at(-1);
  if (!last) return { summary, command: done.map(({ command }) => command).join("; ") };
  const said = [...failures.map(({ branch, error }) => `${branch}: ${messageOf(error)}`), summary];
  throw plans.length > 1 ? reworded(last.error, said.filter(Boolean).join("; ")) : last.error;
}

async function pushAll(desk: Desk, repos: RepoStatus[]): Promise<void> {
  const planned = await mapLimited(repos, 4, async (status) => ({ status, ...(await planAllBranches(status)) }));
  const body = planned.flatMap(({ status, pushes, skipped }) => [
    desk.workspace.nameOf(status.repo),
    ...pushes.flatMap(describe).map((line) => `  ${line}`),
    ...skipped.map(({ branch, why }) => `  ${branch} is skipped: ${why}`),
  ]);
  // Worktrees share their refs and config, so one job pushes for them all.
  const jobs = new Map<string, { status: RepoStatus; pushes: Push[] }>();
  for (const { status, pushes } of planned.filter((one) => one.pushes.length > 0)) {
    const job = jobs.get(status.repo.commonDir) ?? { status, pushes: [] };
    jobs.set(status.repo.commonDir, { ...job, pushes: [...job.pushes, ...pushes] });
  }
  if (jobs.size === 0) return desk.show("Nothing can be pushed", body);
  if (!(await desk.confirm("Push all branches?", body, "push"))) return;
  await desk.sync(
    "Push",
    [...jobs.values()].map(({ status, pushes }) => ({ status, run: (channel) => pushEach(status, pushes, channel) })),
  );
  await Promise.all(repos.map(({ repo }) => desk.workspace.refresh(repo)));
}

export async function offerPushAll(situation: Situation): Promise<Offer[]> {
  const repos = situation.targets.filter(
    ({ remotes, branches, stale }) => !stale && remotes.length > 0 && unpushedBranches(branches).length > 0,
  );
  const [first] = repos;
  if (!first) return [];
  const { pushes, skipped } = await planAllBranches(first);
  const routes = repos.length > 1 ? "each branch that has commits on no remote" : some(pushes.map(route), "; ", 3);
  const offer: Offer = {
    rest: inTargets(repos, situation),
    command: some(pushes.map(commandOf), "; ", 2) || "git push",
    effect: `Asks, then pushes ${routes}.`,
    obstacle: repos.length === 1 && pushes.length === 0 ? skipped[0]?.why : undefined,
    run: (desk) => pushAll(desk, repos),
  };
  return [offer];
}

/** An entry that asks, and then runs one network job. */
function confirmed(
  status: RepoStatus,
  title: string,
  body: string[],
  run: (channel: Channel) => Promise<Outcome>,
): Offer["run"] {
  return async (desk) => {
    if (await desk.confirm(`${title}?`, body, "push")) await desk.sync(title, [{ status, run }]);
  };
}

export async function offerPushTags({ status }: Situation): Promise<Offer[]> {
  if (status.remotes.length === 0 || status.unpushedTags.length + status.missingTags.length === 0) return [];
  const plan = await planTagPush(status);
  const what = `${count(plan.tags.length, "tag")} to ${plan.remote}`;
  const body = [`${what}: ${some(plan.tags, ", ", 30)}`, ...plan.urls.map((url) => `  ${url}`)];
  const offer: Offer = {
    rest: `: ${some(plan.tags, ", ", 3)}`,
    command: commandOf(plan),
    effect: `Asks, then pushes ${what}.`,
    run: confirmed(status, "Push tags", body, (channel) => pushTags(status, plan, channel)),
  };
  return [offer];
}

export async function offerPush({ status }: Situation): Promise<Offer[]> {
  const branch = currentOf(status);
  if (!branch) return [];
  const remotes = status.mismatches.filter(({ diverged }) => !diverged).map(({ remote }) => remote);
  const plans = await Promise.all(remotes.map((remote) => planPush(status, branch, remote)));
  const others = plans.some(({ isOpen }) => isOpen) ? (await planElsewhere(status, branch)).pushes : [];
  return [...plans, ...others.filter(({ remote }) => !remotes.includes(remote))].map((plan) => ({
    rest: ` ${plan.branch} to ${plan.destination}`,
    command: commandOf(plan),
    effect: `Asks, then pushes ${route(plan)}.`,
    run: confirmed(status, "Push", describe(plan), (channel) => push(status, plan, channel)),
  }));
}

async function pushWithLease(status: RepoStatus, plan: Push, lease: string, channel: Channel): Promise<Outcome> {
  const { repo } = status;
  const saved: SavedRemoteBranch = {
    kind: "remote-branch",
    remote: plan.remote,
    ref: plan.refs[0] ?? "",
    before: lease,
    after: plan.tip,
  };
  const summary = `replaced ${plan.destination}, which was at ${lease.slice(0, 7)}, with ${plan.branch}`;
  let wasRefused = false;
  const steps = [remoteBranchStep(await openReader(repo), saved, () => wasRefused)];
  const { command } = await journaled({ repo, summary, steps }, () =>
    push(status, plan, channel).catch((error) => {
      const wasCutOff = channel !== "terminal" && (channel.signal?.aborted || /^timed out/.test(messageOf(error)));
      wasRefused = !wasCutOff;
      throw error;
    }),
  );
  return undoable({ summary, command });
}

export async function offerLease({ status }: Situation): Promise<Offer[]> {
  const branch = currentOf(status);
  const plan =
    branch && !status.operation && status.mismatches.length > 0 ? await planLease(status, branch) : undefined;
  const lease = plan?.lease;
  if (!plan || !lease) return [];
  const promise = `It is refused unless ${plan.destination} is still at ${lease.slice(0, 7)}.`;
  const offer: Offer = {
    rest: `: ${plan.destination}`,
    command: commandOf(plan),
    effect: `Asks, then pushes ${plan.what}. ${promise}`,
    run: confirmed(status, "Push with lease", [...describe(plan), promise], (channel) =>
      pushWithLease(status, plan, lease, channel),
    ),
  };
  return [offer];
}
