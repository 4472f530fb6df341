import type { Repo } from "../../git/repo/repo.js";
import { messageOf } from "../../system/errors.js";
import type { Outcome } from "../outcome.js";
import { addEntry, removeEntry, type Saved } from "./journal.js";

/** A destructive action, worked out in full before the user is asked. */
export interface Removal {
  repo: Repo;
  /** The title of the dialog. */
  kind: "Discard" | "Delete" | "Delete a whole repo";
  question: string;
  details: string[];
  /** What the user must type to agree, where `y` is too little. */
  passphrase?: string;
  /** Differs between two plans if what would be lost differs. */
  fingerprint: string;
  outcome: Required<Outcome>;
  /** Writes what undo needs into a folder of the journal. */
  copy(folder: string): Promise<Saved>;
  remove(folder: string): Promise<void>;
}

/** Carries out `shown`, unless the target has changed since. Then nothing is done, and the new plan is returned. */
export async function carryOut(
  shown: Removal,
  plan: () => Promise<Removal>,
): Promise<{ outcome: Outcome } | { changed: Removal }> {
  const before = await plan();
  if (before.fingerprint !== shown.fingerprint) return { changed: before };
  const entry = await addEntry(before.outcome.summary, before.repo, before.copy);
  // Copying takes time, and only what was copied may go.
  const after = await plan().catch(async (error) => {
    await removeEntry(entry);
    throw error;
  });
  if (after.fingerprint !== shown.fingerprint) return removeEntry(entry).then(() => ({ changed: after }));
  try {
    await before.remove(entry.folder);
  } catch (error) {
    if ((await plan().catch(() => undefined))?.fingerprint !== shown.fingerprint)
      throw new Error(`only partly done, and u undoes it: ${messageOf(error)}`);
    await removeEntry(entry);
    throw error;
  }
  return { outcome: { ...before.outcome, summary: `${before.outcome.summary} (u undoes it)` } };
}
