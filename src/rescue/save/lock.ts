// One file both keeps a second rescue out and shows that one was cut short. It needs no link, so it works on FAT.
import { rmSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { causeOf, errorCode } from "../../system/errors.js";
import { readTextIfPresent, statIfPresent } from "../../system/files.js";
import { withTilde } from "../../system/paths.js";
import { isRunning, ownMark } from "../../system/process-mark.js";
import { fsPath } from "../../text/bytes.js";
import { UNFINISHED } from "../manifest.js";

const NOTICE = "A rescue into this folder is under way, or was cut short. Run dirtygit rescue again to finish it.\n";
const HOLDER = /^Process (\d+)(-\w+) on (.*)$/m;
const HEARTBEAT_MS = 10_000;
/** A process on another machine cannot be asked after. */
const STALE_MS = 120_000;

function holderOf(path: string): string | undefined {
  const [, pid, start, host] = HOLDER.exec(readTextIfPresent(path, 1 << 20) ?? "") ?? [];
  const isFresh = Date.now() - (statIfPresent(path)?.mtimeMs ?? 0) < STALE_MS;
  const isAlive = pid !== undefined && (host === hostname() ? isRunning(pid + start) : isFresh);
  return isAlive ? `process ${pid} on ${host}` : undefined;
}

function quietly(step: () => void): void {
  try {
    step();
  } catch {
    // The rescue itself will meet whatever is wrong with the disk, and say so.
  }
}

/** Runs `work` as the only rescue into `dest`. Unless it succeeds, the notice stays. */
export async function exclusively<T>(dest: string, work: () => Promise<T>): Promise<T> {
  const path = join(dest, UNFINISHED);
  const file = fsPath(path);
  const wasLeft = statIfPresent(path) !== undefined;
  const holder = wasLeft ? holderOf(path) : undefined;
  const busy = (who: string): Error => new Error(`another rescue (${who}) is writing to ${withTilde(dest)}`);
  if (holder) throw busy(holder);
  try {
    writeFileSync(file, `${NOTICE}Process ${ownMark()} on ${hostname()}\n`, {
      flag: wasLeft ? "w" : "wx",
      mode: 0o600,
    });
  } catch (error) {
    if (errorCode(error) === "EEXIST") throw busy("just started");
    throw new Error(`cannot write to ${withTilde(dest)}: ${causeOf(error)}`);
  }

  const heartbeat = setInterval(() => quietly(() => utimesSync(file, new Date(), new Date())), HEARTBEAT_MS);
  try {
    const result = await work();
    rmSync(file, { force: true });
    return result;
  } catch (error) {
    quietly(() => writeFileSync(file, NOTICE));
    throw error;
  } finally {
    clearInterval(heartbeat);
  }
}
