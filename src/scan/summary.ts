// The short forms that the screen and the printed output share.
import { withTilde } from "../system/paths.js";
import { count, grouped } from "../text/words.js";
import type { BranchStatus, RemoteBranch, RepoStatus } from "./repo-status.js";

/** Why a repo is listed, at a glance. */
export function briefReasons({ reasons, hidden, branches, files, changed, untracked }: RepoStatus): string {
  // "2 unpushed" already says that the branch is ahead of its remote.
  const isUnpushed =
    reasons.some(({ kind }) => kind === "unpushed") &&
    branches.some(({ current, unpushed }) => current && unpushed > 0);
  const told = reasons.filter(
    ({ kind, brief }) => !(kind === "remote-mismatch" && isUnpushed && !/diverged|unrelated/.test(brief)),
  );
  const text = told.map(({ brief }) => brief).join(", ") || "clean";
  const cut = changed + untracked > files.length ? ` (list cut at ${grouped(files.length)} files)` : "";
  return `${hidden ? "ignored: " : ""}${text}${cut}`;
}

export function branchLabel({ branch, head }: RepoStatus): string {
  return branch ?? (head ? `@${head.slice(0, 7)}` : "-");
}

export function remoteState({ name, state, incoming, outgoing }: RemoteBranch): string {
  return `${name}: ${state === "counts" ? `+${incoming} -${outgoing}` : state}`;
}

export function remoteStates({ remotes, mergedInto }: BranchStatus): string {
  return (remotes.map(remoteState).join(", ") || "no remote") + (mergedInto ? " (merged)" : "");
}

export interface Totals {
  repos: number;
  listed: number;
  atRisk: number;
  outOfSync: number;
  errors: number;
  hidden: number;
}

export function totalsOf(statuses: Iterable<RepoStatus>): Totals {
  const totals = { repos: 0, listed: 0, atRisk: 0, outOfSync: 0, errors: 0, hidden: 0 };
  for (const { hidden, listed, severity } of statuses) {
    totals.repos++;
    if (hidden) totals.hidden++;
    if (!listed) continue;
    totals.listed++;
    if (severity === "at-risk") totals.atRisk++;
    if (severity === "out-of-sync") totals.outOfSync++;
    if (severity === "error") totals.errors++;
  }
  return totals;
}

/** "3 at risk", "1 error" and so on, for the counts that are not zero. */
export function describeTotals({ atRisk, outOfSync, errors, hidden }: Totals, warnings: number): string[] {
  return [
    errors > 0 && count(errors, "error"),
    atRisk > 0 && `${grouped(atRisk)} at risk`,
    outOfSync > 0 && `${grouped(outOfSync)} out of sync`,
    hidden > 0 && `${grouped(hidden)} hidden`,
    warnings > 0 && count(warnings, "warning"),
  ].filter((part) => part !== false);
}

/** The checked-out branch against its upstream, else against its namesake on a remote. Null is unknown, not zero. */
export function aheadBehind({ upstreamCounts, branches, remotes }: RepoStatus): {
  ahead: number | null;
  behind: number | null;
} {
  if (upstreamCounts) return upstreamCounts;
  const current = branches.find((branch) => branch.current);
  const there = current?.remotes.find(({ state }) => state === "ok" || state === "counts");
  return there
    ? { ahead: there.outgoing, behind: there.incoming }
    : { ahead: current && remotes.length > 0 ? current.unpushed : null, behind: null };
}

/** A repo's path, and its git dir or label where several may share that path. */
export function placeOf({ path, gitDir, repo }: RepoStatus, home?: string): string {
  return withTilde(path, home) + (repo.separate ? ` (${repo.label ?? withTilde(gitDir, home)})` : "");
}
