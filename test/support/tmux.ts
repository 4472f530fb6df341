import { spawnSync } from "node:child_process";
import { onTestFinished } from "vitest";
import type { Sandbox } from "./sandbox.js";

/** Runs tmux on the sandbox's own socket, which TMUX_TMPDIR selects. The server is ended with the test. */
export function privateTmux(box: Sandbox) {
  const tmux = (...args: string[]) =>
    spawnSync("tmux", ["-u", ...args], { env: box.env, cwd: box.home, encoding: "utf8" }).stdout.trimEnd();
  onTestFinished(() => void tmux("kill-server"));
  return tmux;
}
