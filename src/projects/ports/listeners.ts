// The machine's listening TCP sockets, and the processes that hold them.
import { existsSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { readdir, readFile } from "node:fs/promises";
import { pacer } from "../../system/pool.js";
import { findProgram } from "../../system/programs.js";
import { fromBytes } from "../../text/bytes.js";

export interface Listener {
  port: number;
  /** The rest is absent for another user's process. */
  pid?: number;
  command?: string;
  cwd?: string;
}

const LISTEN = "0A";

/** Processes come and go, and most are not ours to look into. */
function quietly<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

async function listeningSockets(): Promise<Map<string, number>> {
  const tables = await Promise.all(
    ["tcp", "tcp6"].map((name) => readFile(`/proc/net/${name}`, "utf8").catch(() => "")),
  );
  const rows = tables.flatMap((table) => table.split("\n")).map((line) => line.trim().split(/ +/));
  return new Map(
    rows
      .filter((row) => row[3] === LISTEN)
      .map((row) => [`socket:[${row[9]}]`, Number.parseInt(row[1]?.slice(-4) ?? "", 16)]),
  );
}

async function fromProc(): Promise<Listener[]> {
  const sockets = await listeningSockets();
  const listeners: Listener[] = [];
  const pause = pacer();
  // Workers inherit their parent's socket, and the parent, which nearly always has the lower id, is the one to stop.
  const pids = (await readdir("/proc"))
    .map(Number)
    .filter(Number.isInteger)
    .sort((a, b) => a - b);
  for (const pid of pids) {
    if (sockets.size === 0) break;
    for (const descriptor of quietly(() => readdirSync(`/proc/${pid}/fd`)) ?? []) {
      const socket = quietly(() => readlinkSync(`/proc/${pid}/fd/${descriptor}`)) ?? "";
      const port = sockets.get(socket);
      if (port === undefined) continue;
      sockets.delete(socket);
      const cwd = quietly(() => fromBytes(readlinkSync(`/proc/${pid}/cwd`, "buffer")).replace(/ \(deleted\)$/, ""));
      listeners.push({ port, pid, cwd, command: quietly(() => readFileSync(`/proc/${pid}/comm`, "utf8").trim()) });
    }
    await pause();
  }
  return [...listeners, ...[...sockets.values()].map((port) => ({ port }))];
}

export async function fromLsof(): Promise<Listener[]> {
  const program = findProgram("lsof");
  if (!program) throw new Error("running ports cannot be read: there is neither /proc nor lsof");
  const { execa } = await import("execa");
  /** Each `n` field, with the process that it follows. lsof fails when it finds nothing. */
  const names = async (...args: string[]): Promise<{ pid: number; command: string; name: string }[]> => {
    const { stdout = "" } = await execa(program, ["-nPw", "-Fpcn", ...args], { reject: false, timeout: 10_000 });
    let [pid, command] = [0, ""];
    return stdout.split("\n").flatMap((field) => {
      if (field.startsWith("p")) pid = Number(field.slice(1));
      if (field.startsWith("c")) command = field.slice(1);
      return field.startsWith("n") ? [{ pid, command, name: field.slice(1) }] : [];
    });
  };
  const sockets = await names("-iTCP", "-sTCP:LISTEN");
  const folders =
    sockets.length > 0 ? await names("-a", "-d", "cwd", "-p", [...new Set(sockets.map(({ pid }) => pid))].join()) : [];
  return sockets.map(({ pid, command, name }) => ({
    port: Number(name.split(":").at(-1)),
    pid,
    command,
    cwd: folders.find((one) => one.pid === pid)?.name,
  }));
}

/** By port. A process that listens on both IPv4 and IPv6 appears once. */
export async function readListeners(): Promise<Listener[]> {
  const all = existsSync("/proc/net/tcp") ? await fromProc() : await fromLsof();
  return [...new Map(all.map((listener) => [`${listener.port} ${listener.pid}`, listener])).values()].sort(
    (a, b) => a.port - b.port,
  );
}
