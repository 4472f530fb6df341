import {
  closeSync,
  constants,
  type Dirent,
  fstatSync,
  openSync,
  readdirSync,
  readSync,
  realpathSync,
  type Stats,
  statSync,
} from "node:fs";
import { readdir } from "node:fs/promises";
import { fromBytes, fsPath } from "../text/bytes.js";
import { isMissing } from "./errors.js";

export function realPath(path: string): string {
  return fromBytes(realpathSync.native(fsPath(path), "buffer"));
}

/** The real path, or the path itself where it cannot be resolved. */
export function realPathOrSame(path: string): string {
  try {
    return realPath(path);
  } catch {
    return path;
  }
}

/** Undefined where nothing is there. Any other failure is thrown: unreadable is not the same as absent. */
export function statIfPresent(path: string): Stats | undefined {
  try {
    return statSync(fsPath(path), { throwIfNoEntry: false });
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}

/** Undefined where nothing is there. A pipe, a device or a file past `maxBytes` is refused without blocking. */
export function readIfPresent(path: string, maxBytes: number = 256 << 20): Buffer | undefined {
  return readPart(path, (size) => {
    if (size > maxBytes) throw new Error(`it is larger than the limit of ${maxBytes / (1 << 20)} MB`);
    return [0, size];
  });
}

/** The bytes that `range` picks, given the file's size. */
export function readPart(path: string, range: (size: number) => [start: number, end: number]): Buffer | undefined {
  let file: number;
  try {
    file = openSync(fsPath(path), constants.O_RDONLY | constants.O_NONBLOCK);
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
  try {
    const stats = fstatSync(file);
    if (!stats.isFile()) throw new Error("it is not a regular file");
    const [start, end] = range(stats.size);
    const bytes = Buffer.allocUnsafe(end - start);
    return bytes.subarray(0, readSync(file, bytes, 0, bytes.length, start));
  } finally {
    closeSync(file);
  }
}

export type Entry = Pick<Dirent, "name" | "isDirectory" | "isFile" | "isSymbolicLink">;

const AS_TEXT = { withFileTypes: true } as const;
const AS_BYTES = { withFileTypes: true, encoding: "buffer" } as const;
const isGarbled = (entry: Entry): boolean => entry.name.includes("\ufffd");
const withExactName = (entry: Dirent<Buffer>): Entry => Object.assign(entry, { name: fromBytes(entry.name) });

/** A folder's entries, with names that are not UTF-8 kept exact. */
export function listFolderSync(path: string): Entry[] {
  const entries = readdirSync(fsPath(path), AS_TEXT);
  return entries.some(isGarbled) ? readdirSync(fsPath(path), AS_BYTES).map(withExactName) : entries;
}

export async function listFolder(path: string): Promise<Entry[]> {
  const entries = await readdir(fsPath(path), AS_TEXT);
  return entries.some(isGarbled) ? listFolderSync(path) : entries;
}

export function listIfPresent(path: string): Entry[] {
  return statIfPresent(path)?.isDirectory() ? listFolderSync(path) : [];
}
