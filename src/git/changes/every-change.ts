import type { Reader } from "../run/reader.js";
import { type FileStatus, porcelainParser } from "./porcelain.js";
import { unreadableIn } from "./status.js";

const STATUS = ["status", "--porcelain", "-z", "--no-renames", "--ignore-submodules=dirty"];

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
  return { files, unreadable: unreadableIn(stderr) };
}
