import { listUndoable, undo } from "../../actions/undo/undo.js";
import { loadConfig } from "../../config/load.js";
import { UsageError } from "../../system/errors.js";
import { withTilde } from "../../system/paths.js";
import { visible } from "../../text/visible.js";
import { ago, count } from "../../text/words.js";
import type { ConfigFlags } from "../definitions/shared.js";
import { printLines, printTable, printWarnings } from "../formats/output.js";

export async function undoCommand(number: number | undefined, flags: ConfigFlags & { list?: boolean }): Promise<void> {
  const { entries, faults } = await listUndoable();
  printWarnings(faults);
  if (flags.list) {
    const rows = entries.map(({ time, repo, summary }, at) => [
      String(at + 1),
      ago(time),
      withTilde(repo.workTree),
      summary,
    ]);
    return printTable(rows.length > 0 ? rows : [["Nothing to undo"]]);
  }
  if (entries.length === 0) throw new Error("there is nothing to undo");
  const entry = entries[(number ?? 1) - 1];
  if (!entry)
    throw new UsageError(`there is no entry ${number}; the list has ${count(entries.length, "entry", "entries")}`);
  const { summary } = await undo(entry, await loadConfig(flags.config));
  printLines([visible(`${withTilde(entry.repo.workTree)}: ${summary}`)]);
}
