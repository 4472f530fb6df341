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
  const unless = (kind: "ci" | "idle" | "meeting", read: () => Promise<void>) =>
    config.signals.ignore.includes(kind) ? undefined : read();
  await Promise.all([
    workspace.rescan().then(() => unless("ci", () => board.github.refresh())),
    unless("idle", () => board.sessions.refresh()),
    unless("meeting", () => board.calendar.refresh()),
  ]);

  // Not having tmux or a calendar is no fault. But with repos on GitHub, silence would read as passing CI.
  const warnings = [
    ...workspace.store.warnings,
    ...[board.sessions, board.calendar].flatMap(({ problem, isSetUp }) => (isSetUp && problem) || []),
    ...[board.github, ...(board.github.value?.values() ?? [])].flatMap(({ problem }) => problem ?? []),
    ...(board.calendar.value?.warnings ?? []),
  ];
  printWarnings(warnings);
  const list = board.signals;
  if (flags.json)
    return printJson({
      schema: 1,
      signals: list.map(({ kind, text, items }) => ({ kind, text, items: items.map(itemJson) })),
      warnings,
    });
  printTable(list.length > 0 ? list.map(({ kind, text }) => [kind, text]) : [["Nothing needs attention"]]);
}
