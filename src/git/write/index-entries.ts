import { resolveCommit } from "../history/refs.js";
import type { Repo } from "../repo/repo.js";
import { type Reader, records } from "../run/reader.js";
import { nulEnded, writeGit } from "../run/writer.js";

export interface IndexEntry {
  path: string;
  mode: string;
  id: string;
  /** 0, or 1 to 3 in a conflict. */
  stage: number;
}

export const SUBMODULE_MODE = "160000";

/** The entries of these paths, and of all that lies under them. */
export async function readIndexEntries(reader: Reader, paths: string[]): Promise<IndexEntry[]> {
  return records(await reader.text(["ls-files", "--stage", "-z", "--", ...paths])).map((record) => {
    const [mode = "", id = "", stage] = record.split(/[ \t]/);
    return { path: record.slice(record.indexOf("\t") + 1), mode, id, stage: Number(stage) };
  });
}

/** The files that HEAD has at exactly these paths. */
export async function readHeadEntries(reader: Reader, paths: string[]): Promise<IndexEntry[]> {
  if (!(await resolveCommit(reader, "HEAD"))) return [];
  return records(await reader.text(["ls-tree", "-z", "HEAD", "--", ...paths])).flatMap((record) => {
    const [mode = "", type, id = ""] = record.split(/[ \t]/);
    const path = record.slice(record.indexOf("\t") + 1);
    return type !== "tree" && paths.includes(path) ? [{ path, mode, id, stage: 0 }] : [];
  });
}

/** Puts `wanted` in the place of `current`, in one step. */
export async function replaceIndexEntries(repo: Repo, current: IndexEntry[], wanted: IndexEntry[]): Promise<void> {
  const removals = current.map(({ id, path }) => `0 ${id}\t${path}`);
  const additions = wanted.map(({ mode, id, stage, path }) => `${mode} ${id} ${stage}\t${path}`);
  if (removals.length + additions.length > 0)
    await writeGit(repo, ["update-index", "-z", "--index-info"], nulEnded([...removals, ...additions]));
}

export async function markIntentToAdd(repo: Repo, path: string): Promise<void> {
  await writeGit(repo, ["--literal-pathspecs", "add", "--force", "--intent-to-add", "--", path]);
}

/** Writes the index's content of these paths to the work tree. */
export async function checkOutPaths(repo: Repo, paths: string[]): Promise<void> {
  if (paths.length > 0)
    await writeGit(repo, ["checkout-index", "--force", "--index", "-z", "--stdin"], nulEnded(paths));
}

/** Whether git, with the repo's filters, finds the file the same as its index entry. */
export async function matchesIndex(repo: Repo, path: string): Promise<boolean> {
  const args = [
    "--no-optional-locks",
    "--literal-pathspecs",
    "status",
    "--porcelain",
    "-z",
    "--no-renames",
    "--",
    path,
  ];
  return records(await writeGit(repo, args)).every((record) => record[1] === " ");
}
