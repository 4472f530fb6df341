import { trackingRef } from "../../git/config/remotes.js";
import type { Graph } from "../../git/history/ancestry.js";
import { findMerged } from "../../git/history/merged/merged.js";
import { REMOTES, type Refs } from "../../git/history/refs.js";
import { isPartialClone } from "../../git/history/shallow.js";
import type { Reader } from "../../git/run/reader.js";
import type { BranchStatus } from "../repo-status.js";
import { recallEach } from "./memory.js";
import type { RemoteView } from "./remote-view.js";

const USUAL_TRUNKS = ["main", "master", "develop"];

/** The names that trunks go by, and the remote-tracking ref of each trunk by its tip. */
function trunksOf(
  { remotes, tracking }: RemoteView,
  refs: Refs,
  defaults: string[],
): { names: Set<string>; byTip: Map<string, string> } {
  const listed = [...defaults, ...USUAL_TRUNKS];
  const names = new Set(listed);
  const byTip = new Map<string, string>();
  for (const remote of remotes) {
    const folder = `${REMOTES}${remote.name}/`;
    const head = refs.links.get(`${folder}HEAD`);
    if (head) names.add(head.slice(folder.length));
    for (const ref of [...(head ? [head] : []), ...listed.map((name) => trackingRef(remote, name))]) {
      const tip = tracking.get(ref);
      if (tip && !byTip.has(tip)) byTip.set(tip, ref);
    }
  }
  return { names, byTip };
}

/** Sets `mergedInto` on the branches that a trunk holds, and `unconfirmed` on those for which that cannot be told. */
export async function markMerged(
  reader: Reader,
  branches: BranchStatus[],
  { view, refs, unpushed }: { view: RemoteView; refs: Refs; unpushed: Graph },
  defaults: string[],
): Promise<void> {
  const suspects = branches.filter((branch) => !branch.hidden && (branch.unpushed > 0 || branch.upstreamGone));
  if (suspects.length === 0) return;
  const { names, byTip } = trunksOf(view, refs, defaults);
  const candidates = suspects.filter(({ name }) => !names.has(name));
  const trunks = [...byTip.keys()];
  const answers = await recallEach(
    reader,
    "merged",
    candidates,
    ({ tip, unpushed: commits }) => `${tip} ${commits} ${trunks}`,
    (open) =>
      findMerged(
        reader,
        unpushed,
        open.map(({ tip }) => tip),
        trunks,
      ),
  );
  const lacking = isPartialClone(reader) ? "this partial clone lacks the contents" : "git cannot read the contents";
  for (const [at, branch] of candidates.entries()) {
    const answer = answers[at];
    if (answer?.is === "merged") branch.mergedInto = byTip.get(answer.trunk)?.slice(REMOTES.length);
    if (answer?.is !== "unknown") continue;
    branch.unconfirmed =
      answer.gap === "not-here"
        ? `it may be merged, but ${lacking} that would tell`
        : "it may be merged, but there is too much history to compare";
  }
}
