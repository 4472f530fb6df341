import { dirname } from "node:path";
import { execa } from "execa";
import { spawnable } from "../system/programs.js";
import { fromBytes, toBytes } from "../text/bytes.js";
import { readEnvironment, userEnvironment } from "./environment.js";
import { checkOwnership } from "./ownership.js";
import type { Repo } from "./repo.js";
import { complaint } from "./runner.js";

export class GitWriteError extends Error {
  /** All that git and its hooks printed. */
  readonly output: string;

  constructor(message: string, output: string) {
    super(message);
    this.output = output;
  }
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

/** Runs a local git command that changes the repo, and returns what it printed. */
export async function writeGit(repo: Repo, args: string[], input = ""): Promise<string> {
  const command = await gitCommand(repo, args);
  const result = await execa(command.program, command.args, {
    env: command.env,
    extendEnv: false,
    input: toBytes(input),
    encoding: "buffer",
    reject: false,
  });
  const [stdout = "", stderr = ""] = [result.stdout, result.stderr].map((bytes) => fromBytes(Buffer.from(bytes ?? [])));
  if (!result.failed) return stdout;
  throw new GitWriteError(complaint({ stderr: stderr || stdout, code: result.exitCode ?? 128 }), stdout + stderr);
}
