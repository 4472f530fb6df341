// The ways in which a trunk might hold a branch.
import { type Graph, reach } from "../ancestry.js";
import { type Change, changeBetween, type Files } from "./tree-changes.js";
import type { TrunkHistory } from "./trunks.js";

/** The commits of a branch that no remote has. */
export interface Work {
  tip: string;
  /** The pushed commits that they sit on. */
  starts: string[];
  /** What each did, newest first. Merges are left out. */
  steps: Change[];
  /** A merge may hold changes of its own, which no step shows. */
  hasMerges: boolean;
}

export interface Lead extends Work {
  trunk: string;
  /** Where the branch left the trunk. */
  base: string;
  /** All its change in one piece, as a squash would make it. */
  whole: Change;
}

export interface LeadWithFiles extends Lead {
  /** The paths of `whole`. */
  changed: string[];
  /** Each file that it touched, as it left it. One that it put back counts too: that may have come after the merge. */
  files: Files;
}

/** `unpushed` must have children before parents. */
export function worksOf(unpushed: Graph, tips: string[]): Work[] {
  const ages = new Map([...unpushed.keys()].map((id, age) => [id, age]));
  return tips.map((tip) => {
    const { inside, edge } = reach(unpushed, tip);
    const commits = [...inside].sort((a, b) => (ages.get(a) ?? 0) - (ages.get(b) ?? 0));
    const steps = commits.flatMap((id) => {
      const [parent, ...others] = unpushed.get(id) ?? [];
      return parent && others.length === 0 ? [changeBetween(parent, id)] : [];
    });
    return { tip, starts: [...edge], steps, hasMerges: steps.length < commits.length };
  });
}

/** The whole change is taken from where the branch left the trunk, and from the pushed branch that it is stacked on. */
export function leadsOf(work: Work, history: TrunkHistory): Lead[] {
  const onlyStart = work.starts.length === 1 ? work.starts : [];
  return history.trunks.flatMap((trunk) => {
    const base = history.base(trunk, work.starts);
    if (base === undefined || base === trunk) return [];
    const wholes = [...new Set([base, ...onlyStart])].map((from) => changeBetween(from, work.tip));
    return wholes.map((whole) => ({ ...work, trunk, base, whole }));
  });
}

/** Steps that changed nothing are dropped. */
export function withFiles(lead: Lead, touched: Map<Change, Files>): LeadWithFiles {
  const steps = lead.steps.filter((step) => touched.get(step)?.size);
  const files: Files = new Map();
  for (const change of [...steps.toReversed(), lead.whole])
    for (const [path, file] of touched.get(change) ?? []) files.set(path, file);
  return { ...lead, steps, files, changed: [...(touched.get(lead.whole)?.keys() ?? [])] };
}

export function pathsOf(leads: LeadWithFiles[]): Set<string> {
  return new Set(leads.flatMap(({ files }) => [...files.keys()]));
}
