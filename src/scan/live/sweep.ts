// Finds what no watch reports: edits in repos that are not selected, and new repos. After each piece of work it
// rests for a multiple of what that took, which holds its share of a core steady at any size.
import { setTimeout as sleep } from "node:timers/promises";
import type { Workspace } from "./workspace.js";

const CHECK_REST = 130;
const WALK_REST = 250;

function rest(ms: number, least: number, most: number): Promise<void> {
  return sleep(Math.max(least, Math.min(most, ms)), undefined, { ref: false });
}

/** The quickest that `work` has been. A slower time tells of a busy machine, not of the work's cost. */
async function quickest(times: Map<string, number>, key: string, work: () => Promise<void>): Promise<number> {
  const started = performance.now();
  await work();
  times.set(key, Math.min(performance.now() - started, 2 * (times.get(key) ?? Number.POSITIVE_INFINITY)));
  return times.get(key) ?? 0;
}

async function checkInTurn(workspace: Workspace): Promise<never> {
  const times = new Map<string, number>();
  for (;;) {
    await rest(0, 500, 500);
    // The recently active come first: they are the likeliest to have changed.
    for (const { gitDir } of [...workspace.store].sort((a, b) => b.touchedAt - a.touchedAt)) {
      await workspace.whenKeysRest();
      const status = workspace.store.get(gitDir);
      if (!status || workspace.progress) continue;
      await rest(CHECK_REST * (await quickest(times, gitDir, () => workspace.refresh(status.repo))), 300, 30_000);
    }
  }
}

async function walkAgain(workspace: Workspace): Promise<never> {
  const times = new Map<string, number>();
  for (;;) {
    await rest(WALK_REST * (times.get("walk") ?? 0), 2000, 1_800_000);
    await workspace.whenKeysRest();
    if (!workspace.progress) await quickest(times, "walk", () => workspace.discover());
  }
}

/** Runs for as long as the process does. */
export function sweep(workspace: Workspace): Promise<never> {
  return Promise.race([checkInTurn(workspace), walkAgain(workspace)]);
}
