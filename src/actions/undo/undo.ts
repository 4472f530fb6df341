import { join } from "node:path";
import { readRefs } from "../../git/history/refs.js";
import { openReader, type Reader } from "../../git/run/reader.js";
import { unpack } from "../../git/write/packs.js";
import { messageOf } from "../../system/errors.js";
import { withTilde } from "../../system/paths.js";
import type { Outcome } from "../outcome.js";
import { type Entry, folderOfPart, hold, journalDir, readJournal, release, removeEntry } from "./journal/entries.js";
import type { Saved } from "./journal/format.js";
import { objectsIn, type Restore } from "./journal/part.js";
import { prepareRule, prepareSetting } from "./parts/additions.js";
import { prepareBranch } from "./parts/branch.js";
import { prepareCheckout } from "./parts/checkout.js";
import { prepareFiles } from "./parts/files.js";
import { prepareFolder } from "./parts/folder.js";
import { prepareHead } from "./parts/head.js";
import { prepareMarks } from "./parts/marks.js";
import { prepareRemoteBranch } from "./parts/remote-branch.js";
import { pathsToRestore, prepareStaging } from "./parts/staging.js";
import { prepareNewStash, prepareStash } from "./parts/stash.js";

function prepare(reader: Reader, saved: Saved, folder: string, timeout: number): Promise<Restore> {
  switch (saved.kind) {
    case "files":
      return prepareFiles(reader, saved, folder);
    case "staging":
      return prepareStaging(reader, saved, folder);
    case "checkout":
      return prepareCheckout(reader, saved, folder);
    case "head":
      return prepareHead(reader, saved, folder);
    case "branch":
      return prepareBranch(reader, saved);
    case "stash":
      return prepareStash(reader, saved);
    case "new-stash":
      return prepareNewStash(reader, folder);
    case "folder":
      return prepareFolder(saved, folder);
    case "setting":
      return prepareSetting(reader, saved);
    case "marks":
      return prepareMarks(reader, saved);
    case "rule":
      return prepareRule(saved);
    case "remote-branch":
      return prepareRemoteBranch(reader, saved, timeout);
    default:
      throw new Error("it has a part of an unknown kind");
  }
}

/** Checks every part before it touches any. They come in the order in which they are to run. */
async function prepareAll(entry: Entry, timeout: number): Promise<Restore[]> {
  const { repo, parts } = entry;
  const [first] = parts;
  // A repo that is in the trash cannot be read.
  if (first?.kind === "folder" && first.path === repo.workTree)
    return [await prepareFolder(first, folderOfPart(entry, 0))];
  const reader = await openReader(repo);
  for (const at of parts.keys()) await unpack(repo, objectsIn(folderOfPart(entry, at)));
  const restores: Restore[] = [];
  for (const [at, part] of parts.entries())
    restores.unshift(await prepare(reader, part, folderOfPart(entry, at), timeout));
  return restores;
}

/** If it cannot be undone, the entry stays for another try. `timeout` is for a remote. */
export async function undo(entry: Entry, { timeout }: { timeout: number }): Promise<Outcome> {
  const held = await hold(entry);
  const said = [`undone: ${entry.summary}`];
  try {
    for (const restore of await prepareAll(held, timeout)) {
      const remark = await restore();
      if (typeof remark === "string" && remark) said.push(remark);
    }
  } catch (error) {
    await release(held);
    const hasCopy = entry.parts.some(({ kind }) => kind !== "folder");
    const kept = hasCopy ? `; the copy stays in ${withTilde(join(journalDir(), entry.id))}` : "";
    throw new Error(`cannot undo: ${messageOf(error)}${kept}`);
  }
  await removeEntry(held);
  return { summary: said.join("; "), command: "dirtygit undo" };
}

/** What can be undone, in the order in which `u` takes it. Staging that has been committed since is left out. */
export async function listUndoable(): Promise<{ entries: Entry[]; faults: string[] }> {
  const { entries, faults } = await readJournal();
  const heads = new Map<string, string | null>();
  async function isSpent(entry: Entry): Promise<boolean> {
    const { repo, parts } = entry;
    const [only] = parts;
    if (only?.kind !== "staging" || parts.length > 1) return false;
    if (!heads.has(repo.gitDir)) heads.set(repo.gitDir, (await readRefs(await openReader(repo))).head);
    return pathsToRestore(only, folderOfPart(entry, 0), heads.get(repo.gitDir) ?? null).length === 0;
  }
  const open: Entry[] = [];
  for (const entry of entries) if (!(await isSpent(entry).catch(() => false))) open.push(entry);
  return { entries: open.sort((a, b) => Number(a.setAside ?? false) - Number(b.setAside ?? false)), faults };
}
