import type { Command } from "commander";

export function addActionCommands(_program: Command): void {}
