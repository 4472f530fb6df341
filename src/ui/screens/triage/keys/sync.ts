import { fetch, onePerRepository, type Push, planPushes, pull, push } from "../../../../actions/sync.js";
import type { BranchStatus, RepoStatus } from "../../../../scan/repo-status.js";
import { messageOf } from "../../../../system/errors.js";
import { mapLimited } from "../../../../system/pool.js";
import type { Host } from "../../../host.js";
import { confirm, pick } from "../../../kit/dialogs.js";
import { gap, type Line, span } from "../../../kit/line.js";
import type { Selection } from "../panes.js";
import { freshStatus, type RepoKey } from "./repo-key.js";
import { runSync } from "./sync-dialog.js";

type Planned = { status: RepoStatus; plan: Push } | { status: RepoStatus; plan?: undefined; why: string };

const targetsOf = ({ marked, status }: Selection): RepoStatus[] => (marked.length > 0 ? marked : [status]);

function route({ branch, remote, target, what }: Push): Line {
  return [span(branch, "accent"), span(" → "), span(`${remote}/${target}`, "accent"), span(`: ${what}`)];
}

function branchOf(status: RepoStatus, name: string | null): BranchStatus {
  const branch = status.branches.find((one) => one.name === name);
  if (!branch)
    throw new Error(
      name === null ? "HEAD is detached, so there is no branch to push" : `${name} has no commits to push`,
    );
  return branch;
}

/** The user picks the remote where there is no usual one, or it has everything and another does not. */
async function planOne(host: Host, { status: shown, branch }: Selection): Promise<Planned[]> {
  const status = await freshStatus(host, shown);
  const { usual, all } = await planPushes(status, branchOf(status, branch ?? status.branch));
  const choices = all.toSorted((a, b) => Number(a.needless) - Number(b.needless));
  const isClear = usual && (!usual.needless || all.every(({ needless }) => needless));
  const plan = isClear ? usual : await pick(host, "Push to which remote?", choices, route, "choose");
  return plan ? [{ status, plan }] : [];
}

async function planMarked(host: Host, shown: RepoStatus): Promise<Planned> {
  try {
    const status = await freshStatus(host, shown);
    const { usual } = await planPushes(status, branchOf(status, status.branch));
    return usual && !usual.needless
      ? { status, plan: usual }
      : { status, why: usual ? "nothing to push" : "it has several remotes and no upstream" };
  } catch (error) {
    return { status: shown, why: messageOf(error) };
  }
}

export const pushKey: RepoKey = async (host, selection) => {
  const { marked } = selection;
  const planned =
    marked.length > 0
      ? await mapLimited(marked, 4, (status) => planMarked(host, status))
      : await planOne(host, selection);
  const [first] = planned;
  if (!first) return;
  if (planned.length === 1 && !first.plan) return host.activity.say(`Not pushed: ${first.why}`);

  const body = planned.flatMap((one): Line[] => {
    const name = [span(host.workspace.nameOf(one.status.repo), "strong"), gap(2)];
    if (!one.plan) return [[...name, span(`skipped: ${one.why}`, "muted")]];
    const url = one.plan.url.replace(/\/\/[^/@]*@/, "//");
    return [
      [...name, ...route(one.plan)],
      [gap(2), span(url + (one.plan.setUpstream ? ", which becomes its upstream" : ""), "muted")],
    ];
  });
  if (!(await confirm(host, { title: "Push?", body, hang: 2 }, "push"))) return;
  await runSync(
    host,
    "Push",
    planned.flatMap(({ status, plan }) => (plan ? [{ status, run: (channel) => push(status, plan, channel) }] : [])),
  );
};

export const pullKey: RepoKey = (host, selection) => {
  // Worktrees of one repo would fight over its refs, so their pulls take turns.
  const turns = new Map<string, Promise<unknown>>();
  const jobs = targetsOf(selection).map((status) => ({
    status,
    run(channel: Parameters<typeof pull>[1]) {
      const turn = (turns.get(status.repo.commonDir) ?? Promise.resolve()).then(async () =>
        pull(await freshStatus(host, status), channel),
      );
      turns.set(
        status.repo.commonDir,
        turn.catch(() => {}),
      );
      return turn;
    },
  }));
  return runSync(host, "Pull", jobs);
};

export const fetchKey: RepoKey = (host, selection) =>
  runSync(
    host,
    "Fetch",
    onePerRepository(targetsOf(selection)).map((status) => ({
      status,
      run: async (channel) => fetch(await freshStatus(host, status), channel),
    })),
  );
