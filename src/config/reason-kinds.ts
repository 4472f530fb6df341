/** Every reason that a repo can have, with its severity, in the order that reasons are shown. */
export const SEVERITY_OF = {
  error: "error",
  "in-progress": "at-risk",
  uncommitted: "at-risk",
  untracked: "at-risk",
  unpushed: "at-risk",
  "no-remote": "at-risk",
  detached: "at-risk",
  stash: "at-risk",
  "remote-mismatch": "out-of-sync",
  behind: "clean",
  merged: "clean",
} as const;

export type ReasonKind = keyof typeof SEVERITY_OF;
export type Severity = (typeof SEVERITY_OF)[ReasonKind];

export const REASON_KINDS = Object.keys(SEVERITY_OF) as ReasonKind[];

/** Worst first. */
export const SEVERITIES: readonly Severity[] = ["error", "at-risk", "out-of-sync", "clean"];
