import { REASON_KINDS, type ReasonKind, SEVERITIES, SEVERITY_OF } from "../config/reason-kinds.js";
import { ago, count, grouped, some } from "../text/words.js";
import type { BranchStatus, Reason, RemoteBranch, RepoFacts, Verdict } from "./repo-status.js";

function* fileReasons({ changed, conflicted, untracked, unreadable, skippedFilters }: RepoFacts): Generator<Reason> {
  if (changed > 0) {
    const conflicts = conflicted > 0 ? `, ${grouped(conflicted)} in conflict` : "";
    const doubt =
      skippedFilters.length > 0
        ? ` (the repo's own filter ${skippedFilters.join(", ")} was not run, so some may be unchanged; list the repo under trust: to run it)`
        : "";
    const brief = `${grouped(changed)} changed${conflicts}${doubt && " (filter skipped)"}`;
    yield { kind: "uncommitted", message: `${count(changed, "tracked file")} changed${conflicts}${doubt}`, brief };
  }
  const parts = [
    ...(untracked > 0
      ? [{ message: count(untracked, "untracked file"), brief: `${grouped(untracked)} untracked` }]
      : []),
    ...(unreadable.length > 0
      ? [
          {
            message: `cannot read ${some(unreadable, ", ")}, which may hold work`,
            brief: `${grouped(unreadable.length)} unreadable`,
          },
        ]
      : []),
  ];
  if (parts.length > 0)
    yield {
      kind: "untracked",
      message: parts.map((part) => part.message).join("; "),
      brief: parts.map((part) => part.brief).join(", "),
    };
}

function* commitReasons({ branches, remotes, detachedCommits, hasCommits }: RepoFacts): Generator<Reason> {
  if (remotes.length === 0 && hasCommits)
    yield { kind: "no-remote", message: "there are commits and no remote", brief: "no remote" };
  const unpushed = unpushedBranches(branches);
  const [first] = unpushed;
  if (first) {
    const phrases = unpushed.map(
      (branch) =>
        `${branch.name} has ${count(branch.unpushed, "commit")} on no remote${branch.unconfirmed ? ` (unconfirmed: ${branch.unconfirmed})` : ""}`,
    );
    const brief =
      unpushed.length > 1
        ? `${grouped(unpushed.length)} branches unpushed`
        : `${grouped(first.unpushed)} unpushed${first.current ? "" : ` on ${first.name}`}`;
    yield { kind: "unpushed", message: some(phrases, "; "), brief };
  }
  if (detachedCommits > 0) {
    yield {
      kind: "detached",
      message: `the detached HEAD has ${count(detachedCommits, "commit")} on no branch, tag or remote`,
      brief: `${grouped(detachedCommits)} detached`,
    };
  }
}

export function unpushedBranches(branches: BranchStatus[]): BranchStatus[] {
  return branches.filter((branch) => branch.unpushed > 0 && !branch.hidden && branch.mergedInto === undefined);
}

function mismatch({ name, state, incoming, outgoing }: RemoteBranch): string | undefined {
  if (state === "missing") return `missing on ${name}`;
  if (state === "differs") return `unrelated to ${name}`;
  if (outgoing === 0) return undefined;
  return incoming > 0 ? `diverged from ${name}` : `ahead of ${name}`;
}

function* remoteReasons({ branches, fetchedAt }: RepoFacts, now: number): Generator<Reason> {
  const current = branches.find((branch) => branch.current);
  const mismatches = current?.remotes.flatMap((there) => mismatch(there) ?? []) ?? [];
  if (current && mismatches.length > 0) {
    yield {
      kind: "remote-mismatch",
      message: `${current.name} is ${mismatches.join(", ")}`,
      brief: mismatches.join(", "),
    };
  }
  const ahead = current?.remotes.filter(({ incoming, outgoing }) => incoming > 0 && outgoing === 0) ?? [];
  if (current && ahead.length > 0) {
    const distances = ahead.map(({ name, incoming }) => `${count(incoming, "commit")} behind ${name}`).join(", ");
    const fetched = fetchedAt === undefined ? "time of last fetch unknown" : `last fetched ${ago(fetchedAt, now)}`;
    yield {
      kind: "behind",
      message: `${current.name} is ${distances} (${fetched})`,
      brief: `${grouped(Math.max(...ahead.map(({ incoming }) => incoming)))} behind`,
    };
  }
  const merged = branches.filter((branch) => branch.mergedInto !== undefined);
  if (merged.length > 0) {
    const phrases = merged.map(
      (branch) => `${branch.name} is merged into ${branch.mergedInto}, and its upstream is gone`,
    );
    yield { kind: "merged", message: some(phrases, "; "), brief: `${grouped(merged.length)} merged` };
  }
}

/** At most one reason of each kind, worst first. */
export function reasonsFor(facts: RepoFacts, now: number = Date.now()): Reason[] {
  const { operation, stashes } = facts;
  const stashed = count(stashes.length, "stash", "stashes");
  return [
    ...(operation
      ? [{ kind: "in-progress", message: `git ${operation} is under way`, brief: `${operation} in progress` } as const]
      : []),
    ...fileReasons(facts),
    ...commitReasons(facts),
    ...(stashes.length > 0 ? [{ kind: "stash", message: stashed, brief: stashed } as const] : []),
    ...remoteReasons(facts, now),
  ];
}

/** An ignored reason is kept, so that it can still be seen, but has no say in the severity. */
export function judge(reasons: Reason[], ignore: readonly ReasonKind[], hidden: boolean): Verdict {
  const counted = reasons.filter(({ kind }) => !ignore.includes(kind));
  const severity = SEVERITIES.find((level) => counted.some(({ kind }) => SEVERITY_OF[kind] === level)) ?? "clean";
  return {
    reasons: reasons.map((reason) => ({ ...reason, ignored: ignore.includes(reason.kind) || undefined })),
    severity,
    listed: severity !== "clean" && !hidden,
  };
}

/** Lists a repo for the named kinds alone, info kinds too. An error still lists it: it might have any of them. */
export function judgeOnly(reasons: Reason[], only: ReasonKind[], ignore: ReasonKind[], hidden: boolean): Verdict {
  const others = REASON_KINDS.filter((kind) => kind !== "error" && !only.includes(kind));
  const verdict = judge(reasons, [...others, ...ignore], hidden);
  return { ...verdict, listed: !hidden && verdict.reasons.some(({ ignored }) => !ignored) };
}
