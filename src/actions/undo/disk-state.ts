import { createHash, randomBytes } from "node:crypto";
import { constants, createReadStream } from "node:fs";
import { chmod, copyFile, lstat, mkdir, readlink, rename, rm, symlink } from "node:fs/promises";
import { dirname, join } from "node:path";
import { flush } from "../../system/durable.js";
import { isMissing } from "../../system/errors.js";
import { fromBytes, fsPath } from "../../text/bytes.js";

/** What is at a path of the work tree. */
export type DiskState =
  { type: "absent" } | { type: "file"; mode: number; sha256: string } | { type: "symlink"; target: string };

export async function sha256Of(path: string): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of createReadStream(fsPath(path))) hash.update(chunk);
  return hash.digest("hex");
}

/** Throws where writing at the path would touch something else: a folder is there, or a file or link is on the way. */
export async function readDiskState(workTree: string, path: string): Promise<DiskState> {
  const parts = path.split("/");
  for (let depth = 1; ; depth++) {
    const step = parts.slice(0, depth).join("/");
    const full = join(workTree, step);
    const stats = await lstat(fsPath(full)).catch((error) => (isMissing(error) ? undefined : Promise.reject(error)));
    if (!stats) return { type: "absent" };
    if (depth < parts.length) {
      if (!stats.isDirectory()) throw new Error(`${step} is in the way of ${path}; deal with it first`);
    } else if (stats.isSymbolicLink())
      return { type: "symlink", target: fromBytes(await readlink(fsPath(full), "buffer")) };
    else if (stats.isFile()) return { type: "file", mode: stats.mode & 0o7777, sha256: await sha256Of(full) };
    else throw new Error(`${path} is a folder now; deal with what it holds first`);
  }
}

/** Puts `state` at the path in one step. A file's content comes from `copy`. */
export async function writeDiskState(full: string, state: DiskState, copy: string): Promise<void> {
  if (state.type === "absent") return rm(fsPath(full), { force: true });
  await mkdir(fsPath(dirname(full)), { recursive: true });
  const draft = join(dirname(full), `.dirtygit-${randomBytes(6).toString("hex")}`);
  try {
    if (state.type === "symlink") await symlink(fsPath(state.target), fsPath(draft));
    else {
      await copyFile(copy, fsPath(draft), constants.COPYFILE_EXCL);
      await flush(draft);
      await chmod(fsPath(draft), state.mode);
    }
    await rename(fsPath(draft), fsPath(full));
  } finally {
    await rm(fsPath(draft), { force: true });
  }
}
