// One folder for each entry, which appears whole by a rename. So a kill at any point leaves a valid journal, and
// two instances need no lock. The format is described in docs/actions.md.
import { randomBytes } from "node:crypto";
import { chmod, mkdir, readdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Repo } from "../../git/repo/repo.js";
import { flush } from "../../system/durable.js";
import { causeOf, errorCode, isMissing } from "../../system/errors.js";
import { listIfPresent } from "../../system/files.js";
import { withTilde, xdgDir } from "../../system/paths.js";
import type { SavedFiles } from "./files.js";
import type { SavedBranch, SavedStash } from "./refs.js";
import type { SavedFolder } from "./trash.js";

const FORMAT = 1;
const RETENTION_DAYS = 30;

/** The file of an entry that holds git objects. */
export const OBJECTS = "objects.pack";

export type Saved = SavedFiles | SavedBranch | SavedStash | SavedFolder;

export interface EntryData<Kind extends Saved = Saved> {
  format: typeof FORMAT;
  /** In milliseconds since the epoch. */
  time: number;
  summary: string;
  repo: Repo;
  saved: Kind;
}

export interface Entry<Kind extends Saved = Saved> extends EntryData<Kind> {
  id: string;
  folder: string;
}

/** `<time>-<random>`, then `.<pid>` while a process is undoing it, or `.<pid>.tmp` while one is writing or removing it. */
const NAME = /^((\d{15})-[0-9a-f]{8})(?:\.(\d+))?(\.tmp)?$/;

export function journalDir(): string {
  return join(xdgDir("STATE"), "dirtygit", "undo");
}

function isRunning(pid: string | undefined): boolean {
  try {
    return pid !== undefined && Number(pid) !== process.pid && process.kill(Number(pid), 0);
  } catch (error) {
    return errorCode(error) === "EPERM";
  }
}

export async function removeEntry({ id, folder }: Pick<Entry, "id" | "folder">): Promise<void> {
  const doomed = join(journalDir(), `${id}.${process.pid}.tmp`);
  await rename(folder, doomed);
  await rm(doomed, { recursive: true, force: true });
}

async function prune(now: number): Promise<void> {
  for (const name of await readdir(journalDir())) {
    const [, id, time, pid, temporary] = NAME.exec(name) ?? [];
    const expired = now - Number(time) > RETENTION_DAYS * 86_400_000;
    // Another instance may be pruning the same one.
    if (id && (expired || temporary) && !isRunning(pid))
      await removeEntry({ id, folder: join(journalDir(), name) }).catch(() => {});
  }
}

/** `copy` writes what must be kept into the entry's folder. When this resolves, all of it is on the disk. */
export async function addEntry(summary: string, repo: Repo, copy: (folder: string) => Promise<Saved>): Promise<Entry> {
  const time = Date.now();
  const id = `${String(time).padStart(15, "0")}-${randomBytes(4).toString("hex")}`;
  const folder = join(journalDir(), id);
  const draft = `${folder}.${process.pid}.tmp`;
  try {
    await mkdir(journalDir(), { recursive: true, mode: 0o700 });
    await chmod(journalDir(), 0o700);
    await prune(time);
    await mkdir(draft, { mode: 0o700 });
    const { gitDir, commonDir, workTree, separate } = repo;
    const data: EntryData = {
      format: FORMAT,
      time,
      summary,
      repo: { gitDir, commonDir, workTree, separate },
      saved: await copy(draft),
    };
    await writeFile(join(draft, "entry.json"), JSON.stringify(data));
    for (const name of await readdir(draft)) await chmod(join(draft, name), 0o600).then(() => flush(join(draft, name)));
    await flush(draft);
    await rename(draft, folder);
    await flush(journalDir());
    return { ...data, id, folder };
  } catch (error) {
    await rm(draft, { recursive: true, force: true }).catch(() => {});
    throw new Error(
      `nothing was removed, because no copy could be stored in ${withTilde(journalDir())}: ${causeOf(error)}`,
    );
  }
}

/** Newest first. An entry that cannot be read is left as it is, and named in `faults`. */
export async function readJournal(): Promise<{ entries: Entry[]; faults: string[] }> {
  const entries: Entry[] = [];
  const faults: string[] = [];
  for (const name of listIfPresent(journalDir())
    .map((entry) => entry.name)
    .sort()
    .reverse()) {
    const [, id, , pid, temporary] = NAME.exec(name) ?? [];
    if (!id || temporary || isRunning(pid)) continue;
    const folder = join(journalDir(), name);
    try {
      const data = JSON.parse(await readFile(join(folder, "entry.json"), "utf8"));
      if (data.format !== FORMAT)
        throw new Error(`it has format ${data.format}, and this version reads format ${FORMAT}`);
      if (!data.repo?.workTree || !data.saved?.kind) throw new Error("it is incomplete");
      entries.push({ ...data, id, folder });
    } catch (error) {
      if (!isMissing(error)) faults.push(`cannot read the undo entry ${withTilde(folder)}: ${causeOf(error)}`);
    }
  }
  return { entries, faults };
}

/** Runs `restore` with the entry held against other instances. The entry goes only once that has worked. */
export async function consume<T>(entry: Entry, restore: (held: Entry) => Promise<T>): Promise<T> {
  const home = join(journalDir(), entry.id);
  const held = { ...entry, folder: `${home}.${process.pid}` };
  await rename(entry.folder, held.folder).catch((error) => {
    throw isMissing(error) ? new Error("another dirtygit has just undone it") : error;
  });
  const result = await restore(held).catch(async (error) => {
    await rename(held.folder, home);
    throw error;
  });
  await removeEntry(held);
  return result;
}
