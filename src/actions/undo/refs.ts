// Deleting branches and stashes, and bringing them back.
import { join } from "node:path";
import type { Setting } from "../../git/config/config-file.js";
import { countOnlyIn } from "../../git/history/ancestry.js";
import { readStashes, type Stash } from "../../git/history/reflog.js";
import { HEADS, readRefs } from "../../git/history/refs.js";
import type { Reader } from "../../git/run/reader.js";
import { packHistory, unpack } from "../../git/write/packs.js";
import { addSetting, createBranch, deleteBranch, dropStash, storeStash } from "../../git/write/ref-changes.js";
import { ago, count } from "../../text/words.js";
import { type Entry, OBJECTS } from "./journal.js";
import type { Removal } from "./removal.js";

export interface SavedBranch {
  kind: "branch";
  name: string;
  tip: string;
  settings: Pick<Setting, "key" | "value">[];
}

export interface SavedStash extends Omit<Stash, "index"> {
  kind: "stash";
}

function settingsOfBranch({ settings }: Reader, name: string): SavedBranch["settings"] {
  const own = settings.filter(
    ({ scope, key }) => scope === "local" && key.slice(0, key.lastIndexOf(".")) === `branch.${name}`,
  );
  return own.map(({ key, value }) => ({ key, value }));
}

export async function planBranchDeletion(reader: Reader, name: string): Promise<Removal> {
  const { repo } = reader;
  const { tips, branch, head } = await readRefs(reader);
  const tip = tips.get(HEADS + name);
  if (!tip) throw new Error(`the branch ${name} is no longer there`);
  if (name === branch) throw new Error(`${name} is checked out, so it cannot be deleted`);
  const unpushed = await countOnlyIn(reader, tip, ["--remotes"]);
  return {
    repo,
    kind: "Delete",
    question: `Delete the branch ${name}?`,
    details: [
      unpushed > 0 ? `It has ${count(unpushed, "commit")} on no remote.` : "All its commits are on a remote.",
      "No remote is touched.",
    ],
    fingerprint: `${tip} ${unpushed}`,
    outcome: {
      summary: `deleted the branch ${name}, which was at ${tip.slice(0, 7)}`,
      command: `git branch --delete --force -- ${name}`,
    },
    async copy(folder) {
      await packHistory(repo, tip, head, join(folder, OBJECTS));
      return { kind: "branch", name, tip, settings: settingsOfBranch(reader, name) };
    },
    remove: () => deleteBranch(repo, name),
  };
}

export async function restoreBranch(reader: Reader, { saved, folder }: Entry<SavedBranch>): Promise<void> {
  const { name, tip, settings } = saved;
  const existing = (await readRefs(reader)).tips.get(HEADS + name);
  if (existing && existing !== tip)
    throw new Error(`there is a new branch named ${name}, and undo never overwrites newer work`);
  await unpack(reader.repo, join(folder, OBJECTS));
  if (!existing) await createBranch(reader.repo, name, tip);
  const present = settingsOfBranch(reader, name);
  for (const setting of settings)
    if (!present.some(({ key }) => key === setting.key)) await addSetting(reader.repo, setting);
}

/** A stash is known by its commit, since its number changes as others come and go. */
export async function planStashDeletion(reader: Reader, commit: string): Promise<Removal> {
  const { repo } = reader;
  const refs = await readRefs(reader);
  const stash = (await readStashes(reader, refs)).find((one) => one.commit === commit);
  if (!stash) throw new Error("that stash is no longer there");
  const { index, message, date } = stash;
  return {
    repo,
    kind: "Delete",
    question: `Delete stash@{${index}}?`,
    details: [message, `Stashed ${ago(date)}.`],
    fingerprint: `${commit} ${index}`,
    outcome: { summary: `deleted the stash "${message}"`, command: `git stash drop stash@{${index}}` },
    async copy(folder) {
      await packHistory(repo, commit, refs.head, join(folder, OBJECTS));
      return { kind: "stash", commit, message, date };
    },
    remove: () => dropStash(repo, stash),
  };
}

export async function restoreStash(reader: Reader, { saved, folder }: Entry<SavedStash>): Promise<void> {
  if ((await readStashes(reader, await readRefs(reader))).some(({ commit }) => commit === saved.commit)) return;
  await unpack(reader.repo, join(folder, OBJECTS));
  await storeStash(reader.repo, saved);
}
