import type { Command } from "commander";

export function addTodayCommands(_program: Command): void {}
