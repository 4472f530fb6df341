import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { expect, onTestFinished } from "vitest";
import { MAIN } from "./sandbox.js";

/** Starts the built program, and collects the lines that it prints. It is ended with the test. */
export function start(box, args: string[]) {
  const child = spawn(process.execPath, [MAIN, ...args], { env: box.env, cwd: box.home });
  const exited = once(child, "exit");
  onTestFinished(async () => {
    child.kill();
    await exited;
  });
  const lines: string[] = [];
  createInterface({ input: child.stdout }).on("line", (line) => lines.push(line));
  return { child, lines, exited };
}

/** Starts `watch --json`, and waits for its first state. */
export async function startFeed(box, args: string[] = []) {
  const { lines, ...rest } = start(box, ["watch", "--json", ...args]);
  const messages = (type?: string) =>
    lines.map((line) => JSON.parse(line)).filter((message) => !type || message.type === type);
  /** What a reader that has followed every message knows of a repo. */
  const repo = (name: string) =>
    messages()
      .flatMap((message) => message.repos ?? message.repo ?? (message.type === "removed" ? message : []))
      .findLast(({ path }) => path === box.repo(name).path);
  await expect.poll(() => messages("state")).not.toEqual([]);
  return { ...rest, messages, repo };
}
