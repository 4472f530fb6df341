// Whether the changes of branches are in a trunk, by the rules in docs/verdicts.md. It goes from the cheapest question
// to the dearest, and puts each to git once for all the branches that are still in doubt.
import { pacer } from "../../../system/pool.js";
import type { Reader } from "../../run/reader.js";
import type { Graph } from "../ancestry.js";
import { Copies } from "./copies.js";
import { type Lead, type LeadWithFiles, leadsOf, pathsOf, type Work, withFiles, worksOf } from "./leads.js";
import { type Gap, readFiles, readPatches, readTouchedFiles } from "./tree-changes.js";
import { type TrunkCommit, TrunkHistory } from "./trunks.js";

export type MergeAnswer = { is: "merged"; trunk: string } | { is: "unmerged" } | { is: "unknown"; gap: Gap };

interface Search {
  reader: Reader;
  history: TrunkHistory;
  /** By the branch's tip. */
  answers: Map<string, MergeAnswer>;
}

const isOpen = ({ answers }: Search, { tip }: Work): boolean => answers.get(tip)?.is !== "merged";

function giveUp(search: Search, works: Work[], gap: Gap | undefined): void {
  for (const work of works) if (gap && isOpen(search, work)) search.answers.set(work.tip, { is: "unknown", gap });
}

function sinceBase({ history }: Search, { trunk, base }: Lead): (commit: TrunkCommit) => boolean {
  return ({ id }) => history.reaches(trunk, id) && !history.reaches(base, id);
}

/** Commits that cancel out are no lead: they hold content that went nowhere. */
async function readOurFiles(search: Search, leads: Lead[]): Promise<LeadWithFiles[]> {
  const changes = [...leads.flatMap(({ steps }) => steps), ...leads.map(({ whole }) => whole)];
  const touched = await readTouchedFiles(search.reader, changes);
  const isRead = ({ whole, steps }: Lead): boolean => [whole, ...steps].every((change) => touched.of.has(change));
  const unread = leads.filter((lead) => !isRead(lead));
  giveUp(search, unread, touched.gap);
  return leads
    .filter(isRead)
    .map((lead) => withFiles(lead, touched.of))
    .filter(({ changed }) => changed.length > 0);
}

/** The trunks' commits that touched each path, newest first. */
async function readTheirCommits(search: Search, leads: LeadWithFiles[]): Promise<Map<string, TrunkCommit[]>> {
  const commits = search.history.commitsSince(leads.map(({ base }) => base));
  const changes = commits.map(({ change }) => change);
  const touched = await readTouchedFiles(search.reader, changes, pathsOf(leads));
  giveUp(search, leads, touched.gap);
  const byPath = new Map<string, TrunkCommit[]>();
  for (const commit of commits) {
    for (const path of touched.of.get(commit.change)?.keys() ?? []) {
      if (!byPath.has(path)) byPath.set(path, []);
      byPath.get(path)?.push(commit);
    }
  }
  return byPath;
}

async function findIdentical(search: Search, leads: LeadWithFiles[]): Promise<void> {
  for (const trunk of new Set(leads.map((lead) => lead.trunk))) {
    const toThis = leads.filter((lead) => lead.trunk === trunk && isOpen(search, lead));
    if (toThis.length === 0) continue;
    const theirs = await readFiles(search.reader, trunk, pathsOf(toThis));
    for (const { tip, files } of toThis) {
      const isIdentical = [...files].every(([path, file]) => (theirs.get(path) ?? "") === file);
      if (isIdentical) search.answers.set(tip, { is: "merged", trunk });
    }
  }
}

async function findCopied(search: Search, leads: LeadWithFiles[], byPath: Map<string, TrunkCommit[]>): Promise<void> {
  const paths = pathsOf(leads);
  // Newest first, so that if git stops short, no copy is seen without the commit that reverted it.
  const commits = [...new Set([...paths].flatMap((path) => byPath.get(path) ?? []))].sort((a, b) => a.age - b.age);
  const ours = leads.flatMap(({ whole, steps }) => [whole, ...steps]);
  const patches = await readPatches(search.reader, [...ours, ...commits.map(({ change }) => change)], paths);
  const copies = new Copies(commits, byPath, patches.of);
  const look = async (): Promise<void> => {
    const pause = pacer();
    for (const lead of leads) {
      if (isOpen(search, lead) && copies.holds(lead, sinceBase(search, lead)))
        search.answers.set(lead.tip, { is: "merged", trunk: lead.trunk });
      await pause();
    }
  };
  await look();
  const drifts = await readPatches(search.reader, copies.wanted, paths);
  for (const [change, patch] of drifts.of) patches.of.set(change, patch);
  if (drifts.of.size > 0) await look();
  giveUp(search, leads, patches.gap ?? drifts.gap);
}

async function findChanges(search: Search, works: Work[]): Promise<void> {
  const leads = await readOurFiles(
    search,
    works.flatMap((work) => leadsOf(work, search.history)),
  );
  if (leads.length === 0) return;
  const byPath = await readTheirCommits(search, leads);
  const likely: LeadWithFiles[] = [];
  const pause = pacer();
  for (const lead of leads) {
    if (lead.changed.every((path) => byPath.get(path)?.some(sinceBase(search, lead)))) likely.push(lead);
    await pause();
  }
  await findIdentical(search, likely);
  const open = likely.filter((lead) => isOpen(search, lead));
  await findCopied(search, open, byPath);
}

/** Answers for each of `tips`. `unpushed` holds their commits that no remote has, children before parents. */
export async function findMerged(
  reader: Reader,
  unpushed: Graph,
  tips: string[],
  trunks: string[],
): Promise<MergeAnswer[]> {
  const answers = new Map(trunks.map((trunk): [string, MergeAnswer] => [trunk, { is: "merged", trunk }]));
  // A trunk that has not moved since a branch left it cannot hold that branch.
  const mayBeInTrunk = ({ tip, starts }: Work): boolean =>
    !answers.has(tip) && starts.length > 0 && trunks.some((trunk) => !starts.includes(trunk));
  const works = worksOf(unpushed, tips).filter(mayBeInTrunk);

  if (works.length > 0) {
    const allStarts = works.flatMap(({ starts }) => starts);
    const history = await TrunkHistory.read(reader, trunks, allStarts);
    for (const { tip, starts } of works) {
      const trunk = trunks.find((one) => history.reaches(one, tip));
      if (trunk) answers.set(tip, { is: "merged", trunk });
      else if (history.isCut && trunks.some((one) => history.base(one, starts) === undefined))
        answers.set(tip, { is: "unknown", gap: "too-large" });
    }
    await findChanges(
      { reader, history, answers },
      works.filter(({ tip }) => unpushed.has(tip)),
    );
  }
  return tips.map((tip) => answers.get(tip) ?? { is: "unmerged" });
}
