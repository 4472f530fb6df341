// The system trash: the freedesktop.org layout, or the Trash folder of macOS. A folder is only ever renamed into
// it, never copied, so it is whole in one place or the other at every moment.

import { lstat, mkdir, rename, rm, stat, writeFile } from "node:fs/promises";
import { homedir } from "node:os";
import { basename, dirname, join } from "node:path";
import { errorCode } from "../../system/errors.js";
import { withTilde, xdgDir } from "../../system/paths.js";
import { fsPath, toBytes } from "../../text/bytes.js";
import { localTime } from "../../text/words.js";

export interface SavedFolder {
  kind: "folder";
  path: string;
  trashed: string;
  /** The note that tells a file manager where it came from. */
  info?: string;
}

const isMac = process.platform === "darwin";
const exists = (path: string): Promise<boolean> =>
  lstat(fsPath(path)).then(
    () => true,
    () => false,
  );
const deviceOf = async (path: string): Promise<number> => (await stat(fsPath(path))).dev;

/** The user's own trash, or the one at the top of the folder's volume if that is another. */
async function trashFor(path: string): Promise<string> {
  const own = isMac ? join(homedir(), ".Trash") : join(xdgDir("DATA"), "Trash");
  await mkdir(own, { recursive: true, mode: 0o700 });
  const device = await deviceOf(path);
  if (device === (await deviceOf(own))) return own;
  let top = path;
  while (dirname(top) !== top && (await deviceOf(dirname(top))) === device) top = dirname(top);
  if (top === path) throw new Error(`${withTilde(path)} is a mount point, which cannot be moved`);
  const user = process.getuid?.();
  const trash = isMac ? join(top, ".Trashes", String(user)) : join(top, `.Trash-${user}`);
  await mkdir(fsPath(trash), { recursive: true, mode: 0o700 });
  const stats = await lstat(fsPath(trash));
  if (!stats.isDirectory() || stats.uid !== user) throw new Error(`${trash} is not a trash folder of yours`);
  return trash;
}

/** Picks a free name in the trash. */
export async function placeInTrash(path: string): Promise<SavedFolder> {
  if (process.platform === "win32") throw new Error("the Recycle Bin is not supported");
  const trash = await trashFor(path);
  for (let attempt = 1; ; attempt++) {
    const name = attempt === 1 ? basename(path) : `${basename(path)}.${attempt}`;
    const trashed = join(trash, isMac ? "" : "files", name);
    const info = isMac ? undefined : join(trash, "info", `${name}.trashinfo`);
    if (!(await exists(trashed)) && !(info && (await exists(info)))) return { kind: "folder", path, trashed, info };
  }
}

function trashInfo(path: string): string {
  const encoded = toBytes(path)
    .toString("latin1")
    .replace(/[^\w/.~-]/g, (char) => `%${char.charCodeAt(0).toString(16).padStart(2, "0").toUpperCase()}`);
  return `[Trash Info]\nPath=${encoded}\nDeletionDate=${localTime(new Date())}\n`;
}

export async function moveToTrash({ path, trashed, info }: SavedFolder): Promise<void> {
  for (const file of [trashed, info ?? trashed]) await mkdir(fsPath(dirname(file)), { recursive: true, mode: 0o700 });
  // Creating the note claims the name against other programs.
  if (info) await writeFile(fsPath(info), trashInfo(path), { flag: "wx", mode: 0o600 });
  try {
    await rename(fsPath(path), fsPath(trashed));
  } catch (error) {
    if (info) await rm(fsPath(info));
    throw errorCode(error) === "EXDEV"
      ? new Error("it cannot be moved to the trash without copying it, so it was left")
      : error;
  }
}

/** `prepare` runs once it is clear that the folder can come back. */
export async function restoreFolder({ path, trashed, info }: SavedFolder, prepare: () => unknown): Promise<void> {
  const [isHome, isInTrash] = [await exists(path), await exists(trashed)];
  if (isHome && isInTrash)
    throw new Error(`something new is at ${withTilde(path)}, and undo never overwrites newer work`);
  if (!isHome && !isInTrash) throw new Error(`it is no longer in the trash, at ${withTilde(trashed)}`);
  prepare();
  if (isInTrash) {
    await mkdir(fsPath(dirname(path)), { recursive: true });
    await rename(fsPath(trashed), fsPath(path));
  }
  if (info) await rm(fsPath(info), { force: true });
}
