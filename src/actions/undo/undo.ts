import type { Analyzer } from "../../scan/check/analyzer.js";
import { messageOf } from "../../system/errors.js";
import { withTilde } from "../../system/paths.js";
import type { Outcome } from "../outcome.js";
import { restoreFiles } from "./files.js";
import { consume, type Entry } from "./journal.js";
import { restoreBranch, restoreStash } from "./refs.js";
import { restoreRepo } from "./repo.js";

function restore(analyzer: Analyzer, entry: Entry): Promise<void> {
  const { saved } = entry;
  if (saved.kind === "folder") return restoreRepo({ ...entry, saved });
  return analyzer.read(entry.repo, (reader) => {
    if (saved.kind === "files") return restoreFiles(reader, { ...entry, saved });
    return saved.kind === "branch"
      ? restoreBranch(reader, { ...entry, saved })
      : restoreStash(reader, { ...entry, saved });
  });
}

/** If it cannot be undone, the entry stays for another try. */
export async function undo(analyzer: Analyzer, entry: Entry): Promise<Outcome> {
  try {
    await consume(entry, (held) => restore(analyzer, held));
  } catch (error) {
    const kept = entry.saved.kind === "folder" ? "" : `; the copy stays in ${withTilde(entry.folder)}`;
    throw new Error(`cannot undo: ${messageOf(error)}${kept}`);
  }
  return { summary: `undone: ${entry.summary}`, command: "dirtygit undo" };
}
