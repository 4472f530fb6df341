import { writeSync } from "node:fs";
import { CommanderError } from "commander";
import { errorCode, messageOf, UsageError } from "../system/errors.js";
import { exitOnSignals } from "../system/signals.js";
import { visible } from "../text/visible.js";
import { createProgram } from "./program.js";

function fail(error: unknown): never {
  const trace = process.env.DIRTYGIT_TRACE && error instanceof Error ? `${error.stack}\n` : "";
  // Last of the exit listeners, so that the line is printed once the terminal has been restored.
  process.on("exit", () => writeSync(2, `dirtygit: ${visible(messageOf(error))}\n${trace}`));
  process.exit(error instanceof UsageError ? 2 : 1);
}

export async function runCommandLine(argv: string[]): Promise<void> {
  // No stack is shown, and capturing one makes each absent file cost more than reading a present one.
  if (!process.env.DIRTYGIT_TRACE) Error.stackTraceLimit = 0;
  exitOnSignals();
  process.on("uncaughtException", fail);
  for (const stream of [process.stdout, process.stderr]) {
    // A reader that has seen enough, such as head, is no failure.
    stream.on("error", (error) => (errorCode(error) === "EPIPE" ? process.exit() : fail(error)));
  }
  try {
    await createProgram().parseAsync(argv);
  } catch (error) {
    if (!(error instanceof CommanderError)) fail(error);
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  }
}
