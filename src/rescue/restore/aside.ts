// When a repo cannot be restored, all that was saved of it is put in a folder as plain files.
import { constants, copyFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { HEADS, STASH, TAGS } from "../../git/history/refs.js";
import { exportEntries } from "../../git/rescue/checkout.js";
import { idOfEntry, SYMBOLIC } from "../../git/rescue/git-dir-state.js";
import { indexInfo, type StagedEntry } from "../../git/rescue/index-changes.js";
import { NewRepo } from "../../git/rescue/new-repo.js";
import { lookUp } from "../../git/rescue/objects.js";
import { remnantsOf, remnantsOfStash } from "../../git/rescue/remnants.js";
import { openReader, type Reader } from "../../git/run/reader.js";
import { messageOf } from "../../system/errors.js";
import { listIfPresent } from "../../system/files.js";
import { fsPath } from "../../text/bytes.js";
import { damageTo, storedPath } from "../checksums.js";
import { type SavedRepo, type SavedWorktree, type StoredFile, worktreesOf } from "../manifest.js";
import { unpackArchive } from "../unpack.js";
import { addSavedBundle } from "./history.js";
import type { Layout } from "./layout.js";
import { Staging } from "./staging.js";

const folderOf = ({ name }: SavedWorktree, what: string): string =>
  name === undefined ? what : `worktrees/${name}/${what}`;

/** The files of each branch, stash and index that the bundle holds, under a folder for each. */
async function remnantsIn(reader: Reader, saved: SavedRepo): Promise<StagedEntry[]> {
  const { refs, reflogs } = saved.main;
  const groups = new Map<string, StagedEntry[]>();
  for (const [name, id] of Object.entries(refs)) {
    const isOwn = (name.startsWith(HEADS) || name.startsWith(TAGS)) && !id.startsWith(SYMBOLIC);
    if (isOwn && !saved.history.needs.includes(id))
      groups.set(name.replace(HEADS, "branches/").replace(TAGS, "tags/"), await remnantsOf(reader, id));
  }
  for (const [at, entry] of (reflogs[STASH] ?? []).toReversed().entries())
    groups.set(`stashes/${at}`, await remnantsOfStash(reader, idOfEntry(entry)));
  for (const worktree of worktreesOf(saved)) {
    const { HEAD: head = SYMBOLIC } = worktree.refs;
    if (!head.startsWith(SYMBOLIC)) groups.set(folderOf(worktree, "detached"), await remnantsOf(reader, head));
    const staged = worktree.index?.entries.filter(({ stage }) => stage === 0) ?? [];
    const found = await lookUp(
      reader,
      staged.map(({ id }) => id),
    );
    groups.set(
      folderOf(worktree, "staged"),
      staged.filter((_, at) => found[at]),
    );
  }
  return [...groups].flatMap(([folder, files]) => files.map((file) => ({ ...file, path: `${folder}/${file.path}` })));
}

async function exportBundle(dest: string, saved: SavedRepo, gitDir: string, top: string): Promise<void> {
  const scratch = new NewRepo(gitDir, saved.objectFormat);
  await scratch.create();
  await addSavedBundle(scratch, dest, saved, false);
  const entries = await remnantsIn(await openReader(scratch.repo), saved);
  const records = indexInfo({ replaced: [], entries }, saved.objectFormat);
  await exportEntries({ ...scratch.repo, workTree: top }, records);
}

/** Returns whether anything is in the folder, and what could not be put there. */
export async function putAside(
  dest: string,
  saved: SavedRepo,
  folder: string,
  layout: Layout,
): Promise<{ isFilled: boolean; problems: string[] }> {
  const staging = new Staging(saved.id, layout);
  const problems = new Set<string>();
  async function attempt(file: StoredFile | undefined, step: (path: string) => Promise<void>): Promise<void> {
    if (!file || (await damageTo(dest, file))) return;
    await step(storedPath(dest, file)).catch((error) => problems.add(messageOf(error)));
  }

  try {
    const top = staging.folderIn(folder, "aside");
    const unpackTo = (name: string) => async (archive: string) => {
      mkdirSync(fsPath(join(top, name)), { recursive: true });
      await unpackArchive(archive, join(top, name));
    };
    for (const worktree of worktreesOf(saved))
      await attempt(worktree.files?.archive, unpackTo(folderOf(worktree, "files")));
    await attempt(saved.history.lfs, unpackTo("lfs"));
    await attempt(saved.history.bundle, async (bundle) => {
      copyFileSync(fsPath(bundle), fsPath(join(top, "history.bundle")), constants.COPYFILE_EXCL);
      await exportBundle(dest, saved, staging.pathIn(folder, "git"), top);
    });
    const isFilled = listIfPresent(top).length > 0;
    if (isFilled) staging.moveIn(top, folder);
    staging.close(isFilled ? "done" : "failed");
    return { isFilled, problems: [...problems] };
  } catch (error) {
    staging.close("failed");
    return { isFilled: false, problems: [...problems, messageOf(error)] };
  }
}
