import { execa } from "execa";
import { endGroup, endGroupOnExit } from "../../system/process-groups.js";
import type { Remote } from "../config/remotes.js";
import { HEADS, REMOTES } from "../history/refs.js";
import type { Repo } from "../repo/repo.js";
import { GitWriteError, gitCommand, writeFailure, writeGit } from "../run/writer.js";

/** In the background git can ask for nothing. On the terminal it can, and has no time limit. */
export type Channel = { timeout: number; signal?: AbortSignal } | "terminal";

/** A failure that handing over the terminal may cure. */
export class NeedsTerminal extends GitWriteError {}

const NO_PROMPTS = {
  GIT_TERMINAL_PROMPT: "0",
  GIT_ASKPASS: "",
  SSH_ASKPASS_REQUIRE: "never",
  GCM_INTERACTIVE: "never",
  LANGUAGE: "en",
};
const WANTS_CREDENTIALS =
  /Permission denied[ ,][( ]|could not read (Username|Password)|prompts disabled|Authentication failed|Host key verification|passphrase|password:|\/dev\/tty/i;
const PROGRESS = /^(remote: )?(\w+ (objects|deltas)|Delta compression|Total \d|Updating files).*$/gm;
/** A transfer that keeps reporting progress may take this many times the timeout. */
const LONGEST = 20;
const GRACE_MS = 500;

function explain(output: string, code: number | undefined): GitWriteError {
  const refusal = /^ ! \[(?:remote )?rejected\].*\((.*)\)$/m.exec(output)?.[1];
  if (refusal)
    return new GitWriteError(
      /fast-forward|fetch first/.test(refusal)
        ? "rejected: the remote has commits that are not here"
        : `rejected: ${refusal}`,
      output,
    );
  return WANTS_CREDENTIALS.test(output) ? new NeedsTerminal("needs credentials", output) : writeFailure(output, code);
}

async function inBackground(
  repo: Repo,
  args: string[],
  { timeout, signal }: Exclude<Channel, "terminal">,
): Promise<void> {
  const command = await gitCommand(repo, args);
  signal?.throwIfAborted();
  // In a session of its own it has no terminal, so ssh cannot ask on /dev/tty either.
  const child = execa(command.program, command.args, {
    env: { ...command.env, ...NO_PROMPTS },
    extendEnv: false,
    stdin: "ignore",
    detached: true,
    buffer: false,
    reject: false,
  });
  const forget = endGroupOnExit(child.pid, "politely");
  let output = "";
  let timedOut = false;
  let killer: NodeJS.Timeout | undefined;
  // SIGTERM first, on which git removes its locks.
  const stop = (): void => {
    endGroup(child.pid, "SIGTERM");
    killer ??= setTimeout(() => endGroup(child.pid), GRACE_MS);
  };
  const expire = (): void => {
    timedOut = true;
    stop();
  };
  const silence = setTimeout(expire, timeout);
  const overall = setTimeout(expire, Math.min(timeout * LONGEST, 2 ** 31 - 1));
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text: string) => {
      output = (output + text).slice(-200_000);
      silence.refresh();
    });
  }
  signal?.addEventListener("abort", stop);
  child.on("exit", () => endGroup(child.pid));
  const { failed, exitCode } = await child;
  for (const timer of [silence, overall, killer]) clearTimeout(timer);
  signal?.removeEventListener("abort", stop);
  forget();

  if (!failed) return;
  signal?.throwIfAborted();
  const said = output.replaceAll("\r", "\n").replace(PROGRESS, "").replace(/\n+/g, "\n").trim();
  const failure = explain(said, exitCode);
  throw timedOut && !(failure instanceof NeedsTerminal)
    ? new NeedsTerminal(`timed out after ${timeout / 1000}s`, said)
    : failure;
}

export async function connect(repo: Repo, args: string[], channel: Channel): Promise<void> {
  if (channel === "terminal") await writeGit(repo, args, { terminal: "shared" });
  else await inBackground(repo, args, channel);
}

/** Returns the arguments that it ran. A stale remote-tracking ref would pass off commits as pushed, hence `mayPrune`. */
export async function fetchRemotes(
  repo: Repo,
  remotes: Remote[],
  channel: Channel,
  mayPrune: boolean,
): Promise<string[]> {
  const targets = remotes.flatMap(({ refspecs }) => refspecs.flatMap((spec) => spec.split(":")[1] ?? []));
  if (targets.some((target) => target.startsWith(HEADS) || target === "refs/*"))
    throw new Error("its fetch refspec would overwrite local branches");
  const prune = mayPrune && targets.every((target) => target.startsWith(REMOTES)) ? "--prune" : "--no-prune";
  const args = [
    "fetch",
    prune,
    ...(remotes.length > 1 ? ["--multiple"] : []),
    "--",
    ...remotes.map(({ name }) => name),
  ];
  const keepTags = ["fetch", ...remotes.map(({ name }) => `remote.${name}`)].flatMap((section) => [
    "-c",
    `${section}.pruneTags=false`,
  ]);
  await connect(repo, [...keepTags, ...args.toSpliced(1, 0, "--progress")], channel);
  return args;
}

export async function pushBranch(
  repo: Repo,
  push: { branch: string; remote: string; target: string; setUpstream: boolean },
  channel: Channel,
): Promise<string[]> {
  const args = [
    "push",
    "--no-follow-tags",
    ...(push.setUpstream ? ["--set-upstream"] : []),
    "--",
    push.remote,
    `${HEADS}${push.branch}:${HEADS}${push.target}`,
  ];
  await connect(repo, args.toSpliced(1, 0, "--progress"), channel);
  return args;
}

/** Unlike `git pull`, this will not overwrite an ignored file, stash anything or rebase. */
export async function fastForward(repo: Repo, ref: string, channel: Channel): Promise<string[]> {
  const args = ["merge", "--ff-only", "--no-overwrite-ignore", "--no-autostash", "--no-squash", "--quiet", ref];
  // Half a checkout is worse than a late cancel.
  await connect(repo, args, channel === "terminal" ? channel : { timeout: channel.timeout * LONGEST });
  return args;
}
