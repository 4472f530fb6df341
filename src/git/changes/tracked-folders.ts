import { parentOf } from "../../system/paths.js";
import type { Reader } from "../run/reader.js";
import { recordSplitter } from "./porcelain.js";
import { showsUntracked } from "./status.js";

/** The folders that hold tracked files or, where they count, untracked ones. "" is the top. */
export async function readFolders(reader: Reader): Promise<Set<string>> {
  const folders = new Set([""]);
  const onOutput = recordSplitter((path) => {
    for (let folder = parentOf(path); !folders.has(folder); folder = parentOf(folder)) folders.add(folder);
  }).push;
  await reader.run(["ls-files", "-z", "--cached"], { onOutput });
  // The first finds empty folders, and the second those inside an untracked one.
  for (const flags of showsUntracked(reader) ? [["--directory"], []] : []) {
    await reader.run(["ls-files", "-z", "--others", "--exclude-standard", ...flags], { onOutput });
  }
  return folders;
}
