import { readFile, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import type { Config } from "../../config/schema.js";
import { readRefs } from "../../git/history/refs.js";
import { dotfileRepos } from "../../git/repo/dotfiles.js";
import { isLinked } from "../../git/repo/repo.js";
import { openReader } from "../../git/run/reader.js";
import { packWorktree, unpack } from "../../git/write/packs.js";
import { readRecord, removeRecord, restoreRecord, whyNotRemovable } from "../../git/write/worktree-record.js";
import { describeInventory, readInventory } from "../../scan/inventory.js";
import type { FoundRepo, RepoStatus } from "../../scan/repo-status.js";
import { realPathOrSame } from "../../system/files.js";
import { homeDir, isWithin, withTilde } from "../../system/paths.js";
import { type Entry, journalDir, OBJECTS } from "./journal.js";
import type { Removal } from "./removal.js";
import { moveToTrash, placeInTrash, restoreFolder, type SavedFolder } from "./trash.js";

const RECORD = "worktree.json";

/** Why this repo's folder must never be moved, if there is a reason. `known` are the other repos of the scan. */
export function whyKept(repo: FoundRepo, known: RepoStatus[]): string | undefined {
  const holds = (path: string): boolean => isWithin(repo.workTree, path);
  if (holds(homeDir())) return "it is, or holds, your home directory";
  if (
    [repo, ...known.map((other) => other.repo), ...dotfileRepos()].some(
      ({ separate, workTree }) => separate && holds(workTree),
    )
  )
    return "it is, or holds, the work tree of a dotfile repo";
  return holds(realPathOrSame(journalDir()))
    ? "it holds the undo journal"
    : isLinked(repo)
      ? whyNotRemovable(repo)
      : undefined;
}

export async function planRepoDeletion(repo: FoundRepo, known: RepoStatus[], config: Config): Promise<Removal> {
  const shown = withTilde(repo.workTree);
  const reason = whyKept(repo, known);
  if (reason) throw new Error(`${shown} will not be deleted: ${reason}`);
  const inventory = await readInventory(repo, known, config);
  let place: SavedFolder | undefined;
  return {
    repo,
    kind: "Delete a whole repo",
    question: `Move ${shown} to the trash?`,
    details: describeInventory(inventory),
    passphrase: inventory.onlyHere.length > 0 ? basename(repo.workTree) : undefined,
    fingerprint: inventory.fingerprint,
    outcome: { summary: `moved ${shown} to the trash`, command: `mv -- ${shown} <trash>` },
    async copy(folder) {
      if (isLinked(repo)) {
        const { head, tips } = await readRefs(await openReader(repo));
        await packWorktree(repo, head, [...new Set(tips.values())], join(folder, OBJECTS));
        await writeFile(join(folder, RECORD), JSON.stringify(readRecord(repo)));
      }
      place = await placeInTrash(repo.workTree);
      return place;
    },
    async remove() {
      if (place) await moveToTrash(place);
      if (isLinked(repo)) removeRecord(repo);
    },
  };
}

export async function restoreRepo({ repo, saved, folder }: Entry<SavedFolder>): Promise<void> {
  const record = isLinked(repo) ? await readFile(join(folder, RECORD), "utf8") : undefined;
  await restoreFolder(saved, () => record && restoreRecord(repo, JSON.parse(record)));
  if (record) await unpack(repo, join(folder, OBJECTS));
}
