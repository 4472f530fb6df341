import { Workspace } from "../../scan/live/workspace.js";
import { Board } from "../../today/board.js";
import type { SignalItem } from "../../today/signals.js";
import type { PlaceFlags } from "../definitions/shared.js";
import { printJson, printTable, printWarnings } from "../formats/output.js";
import { prepare } from "../scanning.js";

function itemJson({ name, text, target }: SignalItem): object {
  if (!("meeting" in target)) return { name, text, ...target };
  const { start, end, location, url } = target.meeting;
  return { name, text, start: new Date(start).toISOString(), end: new Date(end).toISOString(), location, url };
}

export async function signals(directories: string[], flags: PlaceFlags & { json?: boolean }): Promise<void> {
  const { config, targets } = await prepare(directories, flags);
  const workspace = new Workspace(config, targets, () => false);
  const board = new Board(workspace, () => {});
  await Promise.all([
    workspace.rescan().then(() => (board.wants("ci") ? board.github.refresh() : undefined)),
    board.wants("idle") && board.sessions.refresh(),
    ...board.calendars.map((calendar) => calendar.refresh()),
  ]);

  const { signals: list, gaps } = board;
  printWarnings(gaps);
  if (flags.json)
    return printJson({
      schema: 1,
      signals: list.map(({ kind, text, items }) => ({ kind, text, items: items.map(itemJson) })),
      warnings: gaps,
    });
  const ifNone = gaps.length === 0 ? "Nothing needs attention" : "No signals, but not everything could be read";
  printTable(list.length > 0 ? list.map(({ kind, text }) => [kind, text]) : [[ifNone]]);
}
