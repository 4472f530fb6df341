// Whether the changes of branches are in a trunk. Any number of branches takes at most seven processes, and one more
// for each further trunk. docs/verdicts.md has the rules.
import { mapLimited, pacer } from "../../../system/pool.js";
import type { Reader } from "../../run/reader.js";
import { type Graph, reach } from "../ancestry.js";
import { Copies } from "./copies.js";
import {
  type Change,
  changeBetween,
  type Files,
  type Gap,
  readFiles,
  readPatches,
  readTouchedFiles,
} from "./tree-changes.js";
import { type TrunkCommit, TrunkHistory } from "./trunks.js";

export type MergeAnswer = { is: "merged"; trunk: string } | { is: "unmerged" } | { is: "unknown"; gap: Gap };

/** The commits of a branch that no remote has. */
interface Work {
  tip: string;
  /** The pushed commits that they sit on. */
  starts: string[];
  /** What each did, newest first. Merges are left out. */
  steps: Change[];
  /** A merge may hold changes of its own, which no step shows. */
  hasMerges: boolean;
}

/** One way in which a trunk may hold a branch. */
interface Lead {
  work: Work;
  trunk: string;
  /** Where the branch left the trunk. */
  base: string;
  whole: Change;
}

interface OpenLead extends Lead {
  /** Each file that the branch touched, as it left it. A file that it put back counts: that may have come after the merge. */
  files: Files;
  /** Those of the steps that changed anything. */
  steps: Change[];
}

function workOf(unpushed: Graph, ages: Map<string, number>, tip: string): Work {
  const { inside, edge } = reach(unpushed, tip);
  const commits = [...inside].sort((a, b) => (ages.get(a) ?? 0) - (ages.get(b) ?? 0));
  const steps = commits.flatMap((id) => {
    const [parent, ...others] = unpushed.get(id) ?? [];
    return parent && others.length === 0 ? [changeBetween(parent, id)] : [];
  });
  return { tip, starts: [...edge], steps, hasMerges: steps.length < commits.length };
}

/** The whole change is taken from where the branch left the trunk, and from the pushed branch that it is stacked on. */
function leadsOf(work: Work, history: TrunkHistory): Lead[] {
  const onlyStart = work.starts.length === 1 ? work.starts : [];
  return history.trunks.flatMap((trunk) => {
    const base = history.base(trunk, work.starts);
    if (base === undefined || base === trunk) return [];
    return [...new Set([base, ...onlyStart])].map((from) => ({
      work,
      trunk,
      base,
      whole: changeBetween(from, work.tip),
    }));
  });
}

function open(lead: Lead, touched: Map<Change, Files>): OpenLead {
  const steps = lead.work.steps.filter((step) => touched.get(step)?.size);
  const files: Files = new Map();
  for (const change of [...steps.toReversed(), lead.whole])
    for (const [path, file] of touched.get(change) ?? []) files.set(path, file);
  return { ...lead, files, steps };
}

function wasMadeAgain(
  { whole, steps, work, files }: OpenLead,
  copies: Copies,
  isSince: (commit: TrunkCommit) => boolean,
): boolean {
  const touched = new Set(files.keys());
  const stillStands = (changes: Change[], copy: TrunkCommit): boolean =>
    !changes.some((change) => copies.isReverted(change, (later) => later.age < copy.age && isSince(later)));
  const squash = copies.find(whole, touched, isSince);
  if (squash) return stillStands([whole], squash);

  if (work.hasMerges) return false;
  const found: TrunkCommit[] = [];
  for (const step of steps) {
    const newer = found.at(-1)?.age ?? -1;
    const copy = copies.find(step, touched, (commit) => commit.age > newer && isSince(commit));
    if (!copy) return false;
    found.push(copy);
  }
  return found[0] !== undefined && stillStands([whole, ...steps], found[0]);
}

/** Follows the leads as far as each can go, from the cheapest question to the dearest. */
async function follow(reader: Reader, history: TrunkHistory, leads: Lead[]): Promise<Map<string, MergeAnswer>> {
  const answers = new Map<string, MergeAnswer>();
  const isOpen = ({ work }: Lead): boolean => answers.get(work.tip)?.is !== "merged";
  const settle = ({ work, trunk }: Lead): void => void answers.set(work.tip, { is: "merged", trunk });
  const giveUp = (rest: Lead[], gap: Gap | undefined): void => {
    if (gap) for (const { work } of rest.filter(isOpen)) answers.set(work.tip, { is: "unknown", gap });
  };
  const sinceBase =
    ({ trunk, base }: Lead) =>
    ({ id }: TrunkCommit): boolean =>
      history.reaches(trunk, id) && !history.reaches(base, id);
  const pathsOf = (some: OpenLead[]): Set<string> => new Set(some.flatMap(({ files }) => [...files.keys()]));
  const pause = pacer();

  const ours = await readTouchedFiles(reader, [
    ...leads.flatMap(({ work }) => work.steps),
    ...leads.map(({ whole }) => whole),
  ]);
  const isRead = ({ whole, work }: Lead): boolean =>
    ours.of.has(whole) && work.steps.every((step) => ours.of.has(step));
  giveUp(
    leads.filter((lead) => !isRead(lead)),
    ours.gap,
  );
  // Commits that cancel out still hold content that went nowhere.
  const changing = leads
    .filter((lead) => isRead(lead) && ours.of.get(lead.whole)?.size)
    .map((lead) => open(lead, ours.of));
  if (changing.length === 0) return answers;

  const commits = history.commitsSince(changing.map(({ base }) => base));
  const theirs = await readTouchedFiles(
    reader,
    commits.map(({ change }) => change),
    pathsOf(changing),
  );
  giveUp(changing, theirs.gap);
  const commitsByPath = new Map<string, TrunkCommit[]>();
  for (const commit of commits) {
    for (const path of theirs.of.get(commit.change)?.keys() ?? []) {
      if (!commitsByPath.get(path)?.push(commit)) commitsByPath.set(path, [commit]);
    }
  }
  const likely: OpenLead[] = [];
  for (const lead of changing) {
    const changed = [...(ours.of.get(lead.whole)?.keys() ?? [])];
    if (changed.every((path) => commitsByPath.get(path)?.some(sinceBase(lead)))) likely.push(lead);
    await pause();
  }

  await mapLimited([...new Set(likely.map(({ trunk }) => trunk))], 1, async (trunk) => {
    const here = likely.filter((lead) => lead.trunk === trunk);
    const now = await readFiles(reader, trunk, pathsOf(here));
    const isIdentical = ({ files }: OpenLead): boolean =>
      [...files].every(([path, file]) => (now.get(path) ?? "") === file);
    here.filter(isOpen).filter(isIdentical).forEach(settle);
  });

  const left = likely.filter(isOpen);
  const paths = pathsOf(left);
  const related = new Set([...paths].flatMap((path) => commitsByPath.get(path) ?? []));
  // Newest first, so that a copy is only ever seen together with whatever reverted it.
  const read = await readPatches(
    reader,
    [
      ...left.flatMap(({ whole, steps }) => [whole, ...steps]),
      ...commits.filter((one) => related.has(one)).map(({ change }) => change),
    ],
    paths,
  );
  const copies = new Copies(commits, read.of);
  const search = async (): Promise<void> => {
    for (const lead of left) {
      if (isOpen(lead) && wasMadeAgain(lead, copies, sinceBase(lead))) settle(lead);
      await pause();
    }
  };
  await search();
  const drifts = await readPatches(reader, copies.wanted, paths);
  for (const [change, patch] of drifts.of) read.of.set(change, patch);
  if (drifts.of.size > 0) await search();
  giveUp(left, read.gap ?? drifts.gap);
  return answers;
}

/** Answers for each of `tips`. `unpushed` holds their commits that no remote has, children before parents. */
export async function findMerged(
  reader: Reader,
  unpushed: Graph,
  tips: string[],
  trunks: string[],
): Promise<MergeAnswer[]> {
  const ages = new Map([...unpushed.keys()].map((id, age) => [id, age]));
  const answers = new Map<string, MergeAnswer>();
  const works: Work[] = [];
  for (const tip of tips) {
    const work = workOf(unpushed, ages, tip);
    // A trunk that has not moved since the branch left it cannot hold the branch.
    const mayBeInTrunk = work.starts.length > 0 && trunks.some((trunk) => !work.starts.includes(trunk));
    if (trunks.includes(tip)) answers.set(tip, { is: "merged", trunk: tip });
    else if (mayBeInTrunk) works.push(work);
  }

  if (works.length > 0) {
    const history = await TrunkHistory.read(
      reader,
      trunks,
      works.flatMap(({ starts }) => starts),
    );
    for (const { tip, starts } of works) {
      const trunk = trunks.find((one) => history.reaches(one, tip));
      if (trunk) answers.set(tip, { is: "merged", trunk });
      else if (history.isCut && trunks.some((one) => history.base(one, starts) === undefined))
        answers.set(tip, { is: "unknown", gap: "too-large" });
    }
    const leads = works.filter(({ tip }) => unpushed.has(tip)).flatMap((work) => leadsOf(work, history));
    for (const [tip, answer] of await follow(reader, history, leads)) answers.set(tip, answer);
  }
  return tips.map((tip) => answers.get(tip) ?? { is: "unmerged" });
}
