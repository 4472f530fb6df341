import { basename } from "node:path";
import type { Config } from "../../config/schema.js";
import { dotfileRepos } from "../../git/dotfiles.js";
import type { FoundRepo } from "../../scan/repo-status.js";
import { realPathOrSame } from "../../system/files.js";
import { homeDir, isWithin, withTilde } from "../../system/paths.js";
import { describeHoldings, readHoldings } from "../holdings.js";
import { journalDir } from "./journal.js";
import type { Removal } from "./removal.js";
import { moveToTrash, placeInTrash, type SavedFolder } from "./trash.js";

/** Why this repo's folder must never be moved, if there is a reason. `known` are the other repos of the scan. */
export function whyKept(repo: FoundRepo, known: FoundRepo[]): string | undefined {
  const holds = (path: string): boolean => isWithin(repo.workTree, path);
  if (holds(homeDir())) return "it is, or holds, your home directory";
  if ([repo, ...known, ...dotfileRepos()].some(({ separate, workTree }) => separate && holds(workTree)))
    return "it is, or holds, the work tree of a dotfile repo";
  return holds(realPathOrSame(journalDir())) ? "it holds the undo journal" : undefined;
}

export async function planRepoDeletion(repo: FoundRepo, known: FoundRepo[], config: Config): Promise<Removal> {
  const shown = withTilde(repo.workTree);
  const reason = whyKept(repo, known);
  if (reason) throw new Error(`${shown} will not be deleted: ${reason}`);
  const holdings = await readHoldings(repo, config);
  let place: SavedFolder | undefined;
  return {
    repo,
    question: `Move ${shown} to the trash?`,
    details: describeHoldings(holdings),
    passphrase: holdings.onlyHere.length > 0 ? basename(repo.workTree) : undefined,
    fingerprint: holdings.fingerprint,
    outcome: { summary: `moved ${shown} to the trash`, command: `mv -- ${shown} <trash>` },
    async copy() {
      place = await placeInTrash(repo.workTree);
      return place;
    },
    remove: async () => place && moveToTrash(place),
  };
}
