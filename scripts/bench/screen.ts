import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { type IPty, spawn } from "@lydell/node-pty";
import type { Environment } from "./timing.js";

/** The program in a pseudo-terminal of 160x50, timed by when its output arrives. */
export class Session {
  readonly #pty: IPty;
  readonly #started = performance.now();
  #output = "";
  #onOutput: (() => void) | undefined;

  constructor([program = "", ...args]: string[], env: Environment) {
    this.#pty = spawn(program, args, { name: "xterm-256color", cols: 160, rows: 50, env });
    this.#pty.onData((data) => {
      this.#output += data;
      this.#onOutput?.();
    });
  }

  /** Resolves when output since the last key matches, with the time since the program was started. */
  waitFor(pattern: RegExp): Promise<number> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => reject(new Error(`the screen never showed ${pattern}`)), 60_000);
      this.#onOutput = () => {
        if (!pattern.test(this.#output)) return;
        clearTimeout(timer);
        this.#onOutput = undefined;
        resolve(performance.now() - this.#started);
      };
      this.#onOutput();
    });
  }

  /** The time from a key to the repaint that matches. */
  async press(key: string, shows: RegExp): Promise<number> {
    this.#output = "";
    const pressed = performance.now();
    this.#pty.write(key);
    await this.waitFor(shows);
    return performance.now() - pressed;
  }

  /** Presses keys at the rate of a held one. */
  async latencies(count: number, keyAt: (n: number) => [key: string, shows: RegExp]): Promise<number[]> {
    const times: number[] = [];
    for (let n = 0; n < count; n++) {
      times.push(await this.press(...keyAt(n)));
      await sleep(30);
    }
    return times;
  }

  /** The processor time of the program and all its children, living and dead. It needs /proc. */
  cpuSeconds(pid: number = this.#pty.pid): number {
    const ticks = readFileSync(`/proc/${pid}/stat`, "utf8")
      .replace(/^.*\) /s, "")
      .split(" ")
      .slice(11, 15);
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").split(" ").filter(Boolean);
    return [
      ...ticks.map((count) => Number(count) / 100),
      ...children.map((child) => this.cpuSeconds(Number(child))),
    ].reduce((a, b) => a + b);
  }

  quit(): Promise<unknown> {
    this.#pty.write("q");
    return new Promise((resolve) => this.#pty.onExit(resolve));
  }
}
