// The manifest that follows an earlier one. A run on the new machine, by cron or by a slip of the hand, must not
// destroy the only copy of the old machine's work.
import { lstatIfPresent } from "../../system/files.js";
import { homeDir, withTilde } from "../../system/paths.js";
import { compareText } from "../../text/words.js";
import { fromPlace, KIND, type Manifest, type SavedRepo, storedFilesOf, VERSION } from "../manifest.js";
import { problemsOnRecord } from "../receipt.js";

/** Whether another clone has taken the path of one whose saved work it did not get. */
function isDisplaced(earlier: SavedRepo, fresh: SavedRepo | undefined): boolean {
  if (!fresh || fresh.clone === earlier.clone) return false;
  const kept = new Set(storedFilesOf(fresh).map(({ name }) => name));
  const wasRestored = problemsOnRecord(earlier, fromPlace(fresh.gitDir, homeDir()))?.length === 0;
  return !wasRestored && storedFilesOf(earlier).some(({ name }) => !kept.has(name));
}

export function updatedManifest(
  earlier: Manifest | undefined,
  saved: SavedRepo[],
  failed: Manifest["unsaved"],
  roots: string[],
): Manifest {
  const { repos = [], displaced = [], unsaved = [], roots: earlierRoots = [] } = earlier ?? {};
  const fresh = new Map(saved.map((repo) => [repo.gitDir, repo]));
  const isStillUnsaved = ({ gitDir }: Manifest["unsaved"][number]): boolean =>
    !fresh.has(gitDir) &&
    !failed.some((other) => other.gitDir === gitDir) &&
    lstatIfPresent(fromPlace(gitDir, homeDir())) !== undefined;
  return {
    kind: KIND,
    version: VERSION,
    savedAt: new Date().toISOString(),
    home: homeDir(),
    roots: [...new Set([...earlierRoots, ...roots.map((root) => withTilde(root))])].sort(compareText),
    repos: [...saved, ...repos.filter(({ gitDir }) => !fresh.has(gitDir))],
    displaced: [...displaced, ...repos.filter((repo) => isDisplaced(repo, fresh.get(repo.gitDir)))],
    unsaved: [...failed, ...unsaved.filter(isStillUnsaved)],
  };
}
