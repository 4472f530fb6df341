// An entry has a part for each kind of thing that its action changes, and each part has a folder.
import { join } from "node:path";
import writeFileAtomic from "write-file-atomic";
import { readTextIfPresent } from "../../../system/files.js";
import type { Saved } from "./format.js";

/** How one part gets into the journal. */
export interface Step {
  /** Before the action: writes what undo needs into the folder. */
  save(folder: string): Promise<Saved>;
  /** After it, also if it failed: notes what it left, and tells whether it changed anything. */
  settle(folder: string): Promise<boolean>;
}

/** Puts a part back, after every part has been checked. It is safe to run again after a kill. It may have a remark. */
export type Restore = () => Promise<void> | Promise<string>;

export const objectsIn = (folder: string): string => join(folder, "objects.pack");
export const copyIn = (folder: string, at: number): string => join(folder, `file-${at}`);
const leftIn = (folder: string): string => join(folder, "left.json");

export async function writeLeft(folder: string, left: unknown): Promise<void> {
  await writeFileAtomic(leftIn(folder), JSON.stringify(left), { mode: 0o600 });
}

/** What the action left, by which undo knows newer work. Undefined if the action was cut short. */
export function readLeft<Left>(folder: string): Left | undefined {
  const text = readTextIfPresent(leftIn(folder), 500 << 20);
  return text === undefined ? undefined : JSON.parse(text);
}

export function newerWork(what: string): Error {
  return new Error(`${what}, and undo never overwrites newer work`);
}
