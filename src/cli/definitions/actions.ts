import type { Command } from "commander";
import { subcommand, wholeNumber } from "./shared.js";

export function addActionCommands(program: Command): void {
  subcommand(program, "undo", "bring back what was last discarded or deleted", [
    "dirtygit undo",
    "dirtygit undo --list",
    "dirtygit undo 2",
  ])
    .argument("[number]", "which entry of the list to undo; 1 is the newest", wholeNumber)
    .option("--list", "print what can be undone")
    .action(async (number, _, command) =>
      (await import("../triage/undo.js")).undoCommand(number, command.optsWithGlobals()),
    );
}
