import { join } from "node:path";
import { namesIn, readTextIfPresent, statIfPresent } from "../../system/files.js";
import { hasRefFiles, resolveCommit } from "../history/refs.js";
import { reftableRefs } from "../history/reftable.js";
import type { Reader } from "../run/reader.js";

export type Operation = "merge" | "rebase" | "cherry-pick" | "revert" | "am" | "bisect";

/** The command that was begun and neither finished nor aborted. */
export async function readOperation(reader: Reader): Promise<Operation | null> {
  const { gitDir } = reader.repo;
  const names = new Set(namesIn(gitDir));
  const refs = hasRefFiles(reader) ? names : reftableRefs(gitDir);
  const hasRef = async (name: string): Promise<boolean> =>
    refs?.has(name) ?? (await resolveCommit(reader, name)) !== null;

  if (names.has("rebase-apply")) return statIfPresent(join(gitDir, "rebase-apply", "applying")) ? "am" : "rebase";
  if (names.has("rebase-merge")) return "rebase";
  if (names.has("MERGE_HEAD")) return "merge";
  if (await hasRef("CHERRY_PICK_HEAD")) return "cherry-pick";
  if (await hasRef("REVERT_HEAD")) return "revert";
  // Between two commits of a series, only the list of what is left shows it.
  const todo = names.has("sequencer") ? readTextIfPresent(join(gitDir, "sequencer", "todo"), 64 << 20) : undefined;
  if (todo) return todo.startsWith("revert") ? "revert" : "cherry-pick";
  return names.has("BISECT_LOG") ? "bisect" : null;
}
