import { type Reader, records } from "./reader.js";
import { showsUntracked } from "./status.js";

/** The folders that hold tracked files or, where they count, untracked ones. "" is the top. */
export async function readFolders(reader: Reader): Promise<Set<string>> {
  const listing = await reader.text([
    "ls-files",
    "-z",
    "--cached",
    ...(showsUntracked(reader) ? ["--others", "--directory", "--exclude-standard"] : []),
  ]);
  return foldersOf(records(listing));
}

export function foldersOf(paths: string[]): Set<string> {
  const folders = new Set([""]);
  const parent = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf("/")));
  for (const path of paths)
    for (let folder = parent(path); !folders.has(folder); folder = parent(folder)) folders.add(folder);
  return folders;
}
