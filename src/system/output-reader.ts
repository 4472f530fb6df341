import { spawn } from "node:child_process";
import { fstatSync, writeSync } from "node:fs";
import { errorCode } from "./errors.js";
import { endGroupOnExit } from "./process-groups.js";
import { findProgram } from "./programs.js";

const PROBE_MS = 500;

/** Linux lets an empty write to a closed pipe succeed, and Node cannot poll one. GNU tail can, and dies of SIGPIPE. */
function leaveItToTail(): void {
  const tail = findProgram("tail");
  if (!tail) return;
  const child = spawn(tail, ["-f", `--pid=${process.pid}`, "/dev/null"], {
    stdio: ["ignore", "inherit", "ignore"],
    detached: true,
  });
  const forget = endGroupOnExit(child.pid);
  child.on("error", forget);
  child.on("exit", (_, signal) => (signal === "SIGPIPE" ? process.exit() : forget()));
}

/** Keeps the process running until the reader of its output has gone, even if there is nothing to print then. */
export function exitWithReader(): void {
  if (process.platform === "linux" && fstatSync(1).isFIFO()) leaveItToTail();
  setInterval(() => {
    try {
      writeSync(1, "");
    } catch (error) {
      if (errorCode(error) !== "EAGAIN") process.exit();
    }
  }, PROBE_MS);
}
