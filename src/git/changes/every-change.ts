import type { Reader } from "../run/reader.js";
import { type FileStatus, porcelainParser } from "./porcelain.js";

const STATUS = ["status", "--porcelain", "-z", "--no-renames", "--ignore-submodules=dirty"];
const UNREADABLE =
  /^warning: could not open directory '(.*)': |^(?!warning: )(.*): (?:Permission denied|Input\/output error)$/gm;

/**
 * Every changed file, whatever the repo's settings hide, and the paths that git could not look into. With `others`,
 * untracked and ignored files too. An ignored folder comes as one entry.
 */
export async function readEveryChange(
  reader: Reader,
  others: boolean,
): Promise<{ files: FileStatus[]; unreadable: string[] }> {
  const files: FileStatus[] = [];
  const parser = porcelainParser((file) => files.push(file));
  const scope = others ? ["--untracked-files=all", "--ignored=matching"] : ["--untracked-files=no"];
  const { stderr } = await reader.run(["-c", "core.preloadIndex=false", ...STATUS, ...scope], {
    onOutput: parser.push,
  });
  parser.end();
  const unreadable = new Set([...stderr.matchAll(UNREADABLE)].map((match) => match[1] ?? match[2] ?? ""));
  return { files, unreadable: [...unreadable] };
}
