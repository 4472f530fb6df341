// Reads the index's cache of trees, which names the tracked folders as they were at the last commit or checkout.
import { readPart } from "../../system/files.js";
import { inside } from "../../system/paths.js";
import { fromBytes } from "../../text/bytes.js";
import type { Repo } from "./repo.js";

/** Where in the index that cache is. */
export interface TreePlace {
  start: number;
  end: number;
  idBytes: number;
}

/** The names of the subfolders of each folder that has some. "" is the top. */
export type FolderTree = Map<string, string[]>;

const MAX_BYTES = 32 << 20;
/** A name, the number of entries, which is negative where no tree id follows, and the number of subfolders. */
const RECORD = /([^\0/]*)\0(-?)\d+ (\d+)\n/y;
const NOT_ASCII = /[\x80-\xff]/;
const NOT_A_NAME = /^\.{0,2}$/;

function parse(text: string, idBytes: number): FolderTree | undefined {
  const tree: FolderTree = new Map();
  /** The folders whose subfolders are still to come, the innermost last. */
  const open: { folder: string; names: string[]; count: number }[] = [];
  RECORD.lastIndex = 0;
  do {
    const record = RECORD.exec(text);
    if (!record) return undefined;
    if (!record[2]) RECORD.lastIndex += idBytes;
    const bytes = record[1] ?? "";
    const name = NOT_ASCII.test(bytes) ? fromBytes(Buffer.from(bytes, "latin1")) : bytes;
    const parent = open.at(-1);
    if (parent && NOT_A_NAME.test(name)) return undefined;
    if (parent && parent.names.push(name) === parent.count) {
      tree.set(parent.folder, parent.names);
      open.pop();
    }
    const count = Number(record[3]);
    if (count > 0) open.push({ folder: parent ? inside(parent.folder, name) : "", names: [], count });
  } while (open.length > 0);
  return tree;
}

/** It is a guess at what is on disk: git lets it go stale, and may have replaced the index since `place` was found. */
export function readFolderTree({ gitDir }: Repo, { start, end, idBytes }: TreePlace): FolderTree | undefined {
  const bytes = end - start <= MAX_BYTES ? readPart(`${gitDir}/index`, () => [start, end]) : undefined;
  return bytes && parse(bytes.toString("latin1"), idBytes);
}
