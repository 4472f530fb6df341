// Reads git's index directly, as gitformat-index(5) lays it out.
import { readIfPresent } from "../../system/files.js";
import { fromBytes } from "../../text/bytes.js";
import { lastValue, ownSettings } from "../config/config-file.js";
import { ByteReader } from "./byte-reader.js";
import type { Repo } from "./repo.js";

/** A tracked path, and its metadata when git last found it to match. Git keeps 32 bits of `ino` and of `size`. */
export interface IndexEntry {
  path: string;
  isSubmodule: boolean;
  /** It is marked assume-unchanged, skip-worktree or intent-to-add. */
  isFlagged: boolean;
  ctimeMs: number;
  mtimeMs: number;
  ino: number;
  size: number;
}

const HEADER_BYTES = 12;
const FIELD = { ctime: 0, mtime: 8, ino: 20, mode: 24, size: 36, id: 40 };
const ASSUME_UNCHANGED = 0x8000;
const HAS_MORE_FLAGS = 0x4000;
const SUBMODULE_MODE = 0o160000;

function timeAt(bytes: Buffer, at: number): number {
  return bytes.readUInt32BE(at) * 1000 + bytes.readUInt32BE(at + 4) / 1e6;
}

/** Version 4 gives a path as a number of bytes to drop from the path before, and what to put in their place. */
function readDropCount(bytes: Buffer, start: number): { count: number; end: number } {
  const fields = new ByteReader(bytes, start);
  return { count: fields.varint(), end: fields.at };
}

/** A split index keeps most of its entries in another file. */
function isSplit(bytes: Buffer, extensionsStart: number, idBytes: number): boolean {
  for (let at = extensionsStart; at < bytes.length - idBytes; at += 8 + bytes.readUInt32BE(at + 4)) {
    if (bytes.toString("latin1", at, at + 4) === "link") return true;
  }
  return false;
}

function parse(bytes: Buffer, idBytes: number): IndexEntry[] | undefined {
  const version = bytes.readUInt32BE(4);
  if (bytes.toString("latin1", 0, 4) !== "DIRC" || version < 2 || version > 4) return undefined;
  // Slices of one string cost far less than a decoding for each path.
  const text = bytes.toString("latin1");
  const entries: IndexEntry[] = [];
  let at = HEADER_BYTES;
  let name = "";
  for (let left = bytes.readUInt32BE(8); left > 0; left--) {
    const flagsAt = at + FIELD.id + idBytes;
    const flags = bytes.readUInt16BE(flagsAt);
    const nameAt = flagsAt + (flags & HAS_MORE_FLAGS ? 4 : 2);
    const drop = version === 4 ? readDropCount(bytes, nameAt) : { count: name.length, end: nameAt };
    const nameEnd = text.indexOf("\0", drop.end);
    if (nameEnd < 0) return undefined;
    name = name.slice(0, name.length - drop.count) + text.slice(drop.end, nameEnd);
    entries.push({
      path: /[\x80-\xff]/.test(name) ? fromBytes(Buffer.from(name, "latin1")) : name,
      isSubmodule: bytes.readUInt32BE(at + FIELD.mode) === SUBMODULE_MODE,
      isFlagged: (flags & (ASSUME_UNCHANGED | HAS_MORE_FLAGS)) !== 0,
      ctimeMs: timeAt(bytes, at + FIELD.ctime),
      mtimeMs: timeAt(bytes, at + FIELD.mtime),
      ino: bytes.readUInt32BE(at + FIELD.ino),
      size: bytes.readUInt32BE(at + FIELD.size),
    });
    at = version === 4 ? nameEnd + 1 : at + ((nameEnd - at + 8) & ~7);
  }
  return isSplit(bytes, at, idBytes) ? undefined : entries;
}

/** Empty where there is no index yet. Undefined where only git can tell what it holds. */
export function readIndex(repo: Repo): IndexEntry[] | undefined {
  try {
    const bytes = readIfPresent(`${repo.gitDir}/index`, 256 << 20);
    const isSha256 = lastValue(ownSettings(repo).entries, "extensions.objectformat") === "sha256";
    return bytes ? parse(bytes, isSha256 ? 32 : 20) : [];
  } catch {
    return undefined;
  }
}
