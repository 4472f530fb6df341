// Signs that every verdict may be out of date, which no watch on a repo gives.
import { isAbsolute } from "node:path";
import { userSources } from "../../git/config/sources.js";
import { readEnvironment } from "../../git/run/environment.js";
import { statIfPresent } from "../../system/files.js";

const TICK_MS = 500;
/** A tick this late means that the machine slept, the process was stopped, or the clock was set. */
const GAP_MS = 5000;

function userFiles(): string[] {
  const { configs, ignores, attributes } = userSources(readEnvironment().git);
  return [...configs, ...ignores, ...attributes].filter((path) => isAbsolute(path));
}

function stampOf(paths: string[]): string {
  const stamp = (path: string): string => {
    try {
      const stats = statIfPresent(path);
      return `${stats?.ino} ${stats?.ctimeMs}`;
    } catch {
      return "unreadable";
    }
  };
  return paths.map(stamp).join();
}

/** Calls `listener` after a sleep, and when the user's git config or global ignore rules change. */
export function onGeneralChange(listener: () => void, signal: AbortSignal): void {
  let files = userFiles();
  let stamp = stampOf(files);
  let tickedAt = Date.now();
  const ticker = setInterval(() => {
    const hasSlept = Math.abs(Date.now() - tickedAt) > GAP_MS;
    tickedAt = Date.now();
    if (!hasSlept && stampOf(files) === stamp) return;
    files = userFiles();
    stamp = stampOf(files);
    listener();
  }, TICK_MS).unref();
  signal.addEventListener("abort", () => clearInterval(ticker));
}
