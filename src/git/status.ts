import { homeDir } from "../system/paths.js";
import { lastValue } from "./config-file.js";
import { type FileStatus, porcelainParser } from "./porcelain.js";
import { GitReadError, type Reader } from "./reader.js";

export function showsUntracked({ repo, settings }: Reader): boolean {
  const isHome = repo.separate && repo.workTree === homeDir();
  const chosen = lastValue(
    isHome ? settings.filter(({ scope }) => scope === "local") : settings,
    "status.showuntrackedfiles",
  );
  return chosen === undefined ? !isHome : !/^(no|false|off|0)$/i.test(chosen ?? "");
}

/** Passes each changed file to `onFile`, and returns the paths that git could not look into. */
export async function readChanges(reader: Reader, onFile: (file: FileStatus) => void): Promise<string[]> {
  let seen = false;
  const parser = porcelainParser((file) => {
    seen = true;
    onFile(file);
  });
  const untracked = showsUntracked(reader) ? "all" : "no";
  const args = ["status", "--porcelain", "-z", `--untracked-files=${untracked}`, "--ignore-submodules=dirty"];
  let output = await reader.attempt([...args, "--renames"], { onOutput: parser.push });
  // Finding renames takes file contents, which a partial clone may not have and must not fetch.
  if (output.code !== 0 && !seen && /promisor|lazy fetch/.test(output.stderr)) {
    output = await reader.attempt([...args, "--no-renames"], { onOutput: parser.push });
  }
  if (output.code !== 0) throw new GitReadError(output);
  parser.end();
  // Git only warns of these, and then reports as if they held nothing.
  const unreadable = output.stderr.matchAll(
    /^warning: could not open directory '(.*)': |^(?!warning: )(.*): (?:Permission denied|Input\/output error)$/gm,
  );
  return [...new Set([...unreadable].map((match) => match[1] ?? match[2] ?? ""))];
}
