// The work that only a merge, rebase or the like holds while it is under way.
import { join } from "node:path";
import { listIfPresent, readTextIfPresent } from "../../system/files.js";
import { resolveCommit } from "../history/refs.js";
import { lines, type Reader } from "../run/reader.js";
import { readLooseCommits } from "./objects.js";

export interface InterruptedWork {
  /** The tips of the commits that no ref or HEAD reaches. */
  commits: string[];
  /** Reflog entries for the changes that were stashed for the duration. */
  autostashes: string[];
  /** The patches of a `git am`, by name. */
  patches: Record<string, string>;
}

const PSEUDO_REFS = ["CHERRY_PICK_HEAD", "REVERT_HEAD", "REBASE_HEAD"];
const LISTS_OF_COMMITS = [
  "MERGE_HEAD",
  "BISECT_START",
  "sequencer/todo",
  "rebase-merge/orig-head",
  "rebase-merge/git-rebase-todo",
  "rebase-apply/orig-head",
];
const COMMIT_IN_LIST = /^(?:[a-z]+ (?:-[cC] )?)?([0-9a-f]{4,64})\b/gm;

const textOf = ({ repo }: Reader, name: string): string => readTextIfPresent(join(repo.gitDir, name), 256 << 20) ?? "";

async function readLooseTips(reader: Reader): Promise<string[]> {
  const listed = LISTS_OF_COMMITS.flatMap((name) => [...textOf(reader, name).matchAll(COMMIT_IN_LIST)]);
  const loose = await readLooseCommits(reader, [...PSEUDO_REFS, ...listed.map(([, id = ""]) => id)]);
  const parents = new Set([...loose.values()].flat());
  return [...loose.keys()].filter((id) => !parents.has(id));
}

async function readAutostashes(reader: Reader): Promise<string[]> {
  const ids = [
    textOf(reader, "rebase-merge/autostash").trim(),
    textOf(reader, "rebase-apply/autostash").trim(),
    (await resolveCommit(reader, "MERGE_AUTOSTASH")) ?? "",
  ].filter((id) => /^[0-9a-f]+$/.test(id));
  if (ids.length === 0) return [];
  const format = "--format=%H %cn <%ce> %cd%x09autostash";
  return lines(await reader.text(["log", "--no-walk", "--no-show-signature", "--date=raw", format, ...ids, "--"]));
}

export async function readInterruptedWork(reader: Reader): Promise<InterruptedWork> {
  const names = listIfPresent(join(reader.repo.gitDir, "rebase-apply")).map(({ name }) => name);
  const patches = names.includes("applying") ? names.filter((name) => /^\d+$/.test(name)) : [];
  return {
    commits: await readLooseTips(reader),
    autostashes: await readAutostashes(reader),
    patches: Object.fromEntries(patches.map((name) => [name, textOf(reader, `rebase-apply/${name}`)])),
  };
}
