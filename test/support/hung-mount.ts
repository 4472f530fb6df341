import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { tmpdir } from "node:os";
import { onTestFinished } from "vitest";

/** A FUSE server that takes each request and answers none but the first. What it has taken, not even SIGKILL ends. */
const SERVER = `
const { readSync, writeSync } = require("node:fs");
const request = Buffer.alloc(1 << 21);
readSync(9, request);
const greeting = Buffer.alloc(80);
greeting.writeUInt32LE(greeting.length, 0);
request.copy(greeting, 8, 8, 16);
greeting.writeUInt32LE(7, 16);
greeting.writeUInt32LE(26, 20);
writeSync(9, greeting);
console.log("mounted");
for (;;) readSync(9, request);`;

const MOUNT = `exec 9<>/dev/fuse; mount -i -c -t fuse -o fd=9,rootmode=40000,user_id=0,group_id=0 hung "$1"`;

export const canMount = spawnSync("unshare", ["-m", "sh", "-ec", MOUNT, "sh", tmpdir()]).status === 0;

/** A mount namespace that ends with the test. `enter` goes before a command that is to run in it. */
export async function privateMounts() {
  const holder = spawn("unshare", ["-m", "sh", "-c", "echo ready; exec cat"]);
  onTestFinished(() => void holder.kill());
  await once(holder.stdout, "data");
  const enter = ["nsenter", "-m", "-t", String(holder.pid)];

  /** Puts a mount that never answers over the folder, and returns a function that takes it away. */
  async function hang(folder: string) {
    const script = `${MOUNT}; exec "$2" -e "$3"`;
    const server = spawn(enter[0], [...enter.slice(1), "sh", "-ec", script, "sh", folder, process.execPath, SERVER]);
    onTestFinished(() => void server.kill("SIGKILL"));
    await once(server.stdout, "data");
    return () => {
      server.kill("SIGKILL");
      spawnSync(enter[0], [...enter.slice(1), "umount", "-c", "-l", folder]);
    };
  }
  return { enter, hang };
}
