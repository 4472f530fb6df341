// Whatever reads folders that may hang is an errand for the scout, a child process that can be left behind.
import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { type CallOptions, HelperFailure, Helpers } from "../../system/helpers.js";
import type { Errands } from "./errands.js";

const SCRIPT = join(import.meta.dirname, "scout.cjs");
const MAX_SCOUTS = 4;

/** Absent where this runs from its source, or from another program's bundle. */
const scouts = existsSync(SCRIPT) ? new Helpers(SCRIPT) : undefined;

/** Starts the scout early. With `manyErrands`, one for each core shares the work. */
export function wakeScouts({ manyErrands = false } = {}): void {
  if (!scouts) return;
  if (manyErrands) scouts.width = Math.min(MAX_SCOUTS, availableParallelism());
  scouts.warmUp();
}

/** Rejects with `NoAnswer` at the timeout. Where no scout can be had, this process runs the errand itself. */
export async function scout<Name extends keyof Errands>(
  name: Name,
  input: Parameters<Errands[Name]>[0],
  options: CallOptions,
): Promise<ReturnType<Errands[Name]>> {
  type Result = ReturnType<Errands[Name]>;
  try {
    if (scouts) return (await scouts.call({ name, input }, options)) as Result;
  } catch (error) {
    if (!(error instanceof HelperFailure)) throw error;
  }
  const { runErrand } = await import("./errands.js");
  await new Promise(setImmediate);
  options.signal?.throwIfAborted();
  return runErrand({ name, input }) as Result;
}
