// The git commands of the remedies, as data: what the menu and the manual show is what runs.
import { shellWord } from "../../system/programs.js";
import type { Operation } from "../repo/operation.js";
import type { Repo } from "../repo/repo.js";
import { nulEnded, type WriteOptions, writeGit } from "../run/writer.js";

export interface GitCall {
  args: string[];
  /** Arguments that keep settings from widening what it does, and quiet it. They are not shown. */
  guards?: string[];
  settings?: string[];
  options?: WriteOptions;
}

/** Hooks and signing keys may ask for something, but no editor opens. */
const MAKES_COMMITS: WriteOptions = { terminal: "shared", env: { GIT_EDITOR: ":" } };
const FULL_ID = /\b([0-9a-f]{7})[0-9a-f]{33}(?:[0-9a-f]{24})?\b/g;

export function withShortIds(text: string): string {
  return text.replace(FULL_ID, "$1");
}

export function commandLine(...calls: GitCall[]): string {
  return calls.map(({ args }) => withShortIds(["git", ...args.map(shellWord)].join(" "))).join("; ");
}

export function runCall(repo: Repo, { args, guards = [], settings = [], options }: GitCall): Promise<string> {
  const configured = settings.flatMap((setting) => ["-c", setting]);
  return writeGit(repo, [...configured, ...args.toSpliced(1, 0, ...guards)], options);
}

/** `spared` are changed files or whole folders that must stay out of it. */
export function stashAll(withUntracked: boolean, spared: string[] = []): GitCall {
  const args = ["stash", "push", ...(withUntracked ? ["--include-untracked"] : [])];
  if (spared.length === 0) return { args };
  return {
    args: [...args, "--pathspec-from-file=-", "--pathspec-file-nul"],
    options: nulEnded([":/", ...spared.map((path) => `:(exclude,literal)${path}`)]),
  };
}

export function applyStash(commit: string, withIndex: boolean): GitCall {
  return { args: ["stash", "apply", ...(withIndex ? ["--index"] : []), commit] };
}

/** Given a commit and not a position, git leaves the stash in the list. */
export function branchFromStash(name: string, commit: string): GitCall {
  return { args: ["stash", "branch", name, commit] };
}

export function amend(): GitCall {
  return { args: ["commit", "--amend", "--no-edit"], guards: ["--quiet"], options: MAKES_COMMITS };
}

export function rebaseOnto(commit: string): GitCall {
  return {
    args: ["rebase", commit],
    guards: ["--quiet", "--no-autostash", "--no-autosquash"],
    settings: ["rebase.updateRefs=false"],
    options: MAKES_COMMITS,
  };
}

export function merge(commit: string, message: string): GitCall {
  return {
    args: ["merge", "-m", message, commit],
    guards: ["--quiet", "--ff", "--commit", "--no-edit", "--no-squash", "--no-autostash"],
    options: MAKES_COMMITS,
  };
}

export function continueOperation(operation: Operation): GitCall {
  return { args: [operation, "--continue"], options: MAKES_COMMITS };
}

export function abortOperation(operation: Operation): GitCall {
  return { args: operation === "bisect" ? ["bisect", "reset"] : [operation, "--abort"] };
}

export function nameBranch(name: string): GitCall {
  return { args: ["switch", `--create=${name}`], guards: ["--no-track"] };
}

export function switchTo(branch: string): GitCall {
  return { args: ["switch", "--", branch], guards: ["--no-guess", "--no-overwrite-ignore"] };
}
