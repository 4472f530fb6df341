import { dirname } from "node:path";
import { execa, type Options } from "execa";
import { spawnable } from "../../system/programs.js";
import { fromBytes, toBytes } from "../../text/bytes.js";
import type { Repo } from "../repo/repo.js";
import { readEnvironment, userEnvironment } from "./environment.js";
import { checkOwnership } from "./ownership.js";
import { complaint } from "./runner.js";

export class GitWriteError extends Error {
  /** `output` is all that git and its hooks printed. */
  constructor(
    message: string,
    readonly output: string,
  ) {
    super(message);
  }
}

export function writeFailure(output: string, code: number | undefined): GitWriteError {
  const lock = /Unable to create '(.*\.lock)': File exists|could not lock config file (.*): File exists/.exec(output);
  if (lock)
    return new GitWriteError(`another git process holds ${lock[1] ?? `${lock[2]}.lock`}; it was left alone`, output);
  return new GitWriteError(complaint({ stderr: output, code: code ?? 128 }), output);
}

/** How to start git so that it acts on this repo as it would in the user's shell, hooks and filters included. */
export async function gitCommand(
  repo: Repo,
  args: string[],
): Promise<{ program: string; args: string[]; env: NodeJS.ProcessEnv }> {
  if (repo.fault) throw new Error(repo.fault);
  await checkOwnership(repo);
  // The ceiling keeps git from acting on an enclosing repo if `.git` has broken. It cannot hold a colon.
  const named = repo.separate || repo.workTree.includes(":");
  const place = ["-C", repo.workTree, ...(named ? [`--git-dir=${repo.gitDir}`, `--work-tree=${repo.workTree}`] : [])];
  const [program, all] = spawnable(readEnvironment().git, [...place, ...args]);
  return {
    program,
    args: all,
    env: { ...userEnvironment(), ...(named ? {} : { GIT_CEILING_DIRECTORIES: dirname(repo.workTree) }) },
  };
}

export interface WriteOptions {
  input?: string;
  /** A file to give git as its input, or to put its output in. */
  inputFile?: string;
  outputFile?: string;
  env?: NodeJS.ProcessEnv;
  /** The caller has handed the terminal over. `editor` leaves standard output to it alone. */
  terminal?: "shared" | "editor";
}

function streamsFor({
  input = "",
  inputFile,
  outputFile,
  terminal,
}: WriteOptions): Pick<Options, "stdin" | "stdout" | "stderr"> {
  if (terminal)
    return {
      stdin: "inherit",
      stdout: terminal === "editor" ? "inherit" : ["pipe", "inherit"],
      stderr: ["pipe", "inherit"],
    };
  return {
    stdin: inputFile ? { file: inputFile } : toBytes(input),
    stdout: outputFile ? { file: outputFile } : "pipe",
  };
}

/** Runs a git command that changes the repo, and returns its standard output. */
export async function writeGit(repo: Repo, args: string[], options: WriteOptions = {}): Promise<string> {
  const command = await gitCommand(repo, args);
  const result = await execa(command.program, command.args, {
    ...streamsFor(options),
    env: { ...command.env, ...options.env },
    extendEnv: false,
    buffer: { stdout: !options.outputFile },
    encoding: "buffer",
    reject: false,
  });
  const [stdout = "", stderr = ""] = [result.stdout, result.stderr].map((bytes) =>
    bytes instanceof Uint8Array ? fromBytes(Buffer.from(bytes)) : "",
  );
  if (!result.failed) return stdout;
  throw writeFailure(
    [stdout, stderr].filter(Boolean).join("\n") ||
      (result.signal ? `git was ended by ${result.signal}` : (result.originalMessage ?? "")),
    result.exitCode,
  );
}

export const nulEnded = (records: string[]): { input: string } => ({
  input: records.map((record) => `${record}\0`).join(""),
});
