import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { endGroup, endGroupOnExit } from "../../src/system/process-groups.js";

/** Waits until `probe` gives something, and returns that. */
export async function until(what: string, probe, timeout = 60_000) {
  for (const deadline = Date.now() + timeout; Date.now() < deadline; await sleep(50)) {
    const found = await probe();
    if (found) return found;
  }
  throw new Error(`timed out waiting for ${what}`);
}

/** Starts a program in a process group of its own, which ends with `stop` or with this process. */
export function startService(program: string, args: string[], env) {
  const child = spawn(program, args, { env, cwd: env.HOME, detached: true, stdio: ["ignore", "pipe", "pipe"] });
  const forget = endGroupOnExit(child.pid);
  const exited = once(child, "exit");
  let output = "";
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (text) => {
      output += text;
    });
  return {
    pid: child.pid,
    exited,
    output: () => output,
    /** Waits for it to print something, and returns the pattern's first group. */
    async printed(pattern: RegExp) {
      const match = await until(pattern.source, () => pattern.exec(output)).catch((error) => {
        throw new Error(`${error.message} from ${program}, which printed: ${output}`);
      });
      return match[1];
    },
    async stop() {
      endGroup(child.pid, "SIGTERM");
      await Promise.race([exited, sleep(3000)]);
      endGroup(child.pid);
      forget();
      await exited;
    },
  };
}
