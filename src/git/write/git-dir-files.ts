// Whole copies of the small files in a git dir: a worktree's record, or the state of a rebase.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { listFolderSync } from "../../system/files.js";
import { fsPath } from "../../text/bytes.js";

/** Each file in base64, by its path in the folder. */
export type FileCopies = Record<string, string>;

/** `isWanted` picks among the names at the top of the folder. */
export function readCopies(folder: string, isWanted: (name: string) => boolean = () => true): FileCopies {
  const filesIn = (prefix: string): [string, string][] =>
    listFolderSync(join(folder, prefix)).flatMap((entry): [string, string][] => {
      const path = prefix + entry.name;
      if (prefix === "" && !isWanted(path)) return [];
      if (entry.isDirectory()) return filesIn(`${path}/`);
      return entry.isFile() ? [[path, readFileSync(fsPath(join(folder, path)), "base64")]] : [];
    });
  return Object.fromEntries(filesIn(""));
}

export function writeCopies(folder: string, copies: FileCopies): void {
  for (const [path, content] of Object.entries(copies)) {
    mkdirSync(fsPath(dirname(join(folder, path))), { recursive: true });
    writeFileSync(fsPath(join(folder, path)), content, "base64");
  }
}
