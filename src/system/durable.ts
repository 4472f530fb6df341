import { open } from "node:fs/promises";
import { fsPath } from "../text/bytes.js";

/** Waits until a file, or a folder's list of names, is on the disk. */
export async function flush(path: string): Promise<void> {
  const handle = await open(fsPath(path), "r");
  await handle.sync().finally(() => handle.close());
}
