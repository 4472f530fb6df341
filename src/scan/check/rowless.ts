// The repos inside a repo that get no row of their own, and of which its status says nothing. It answers for them.
import { relative } from "node:path";
import { listIndex, SUBMODULE_MODE } from "../../git/changes/index-listing.js";
import { submoduleGitDirs } from "../../git/changes/unscanned.js";
import { type Repo, repoIn, repoOfGitDir, submoduleWorkTrees } from "../../git/repo/repo.js";
import type { Reader } from "../../git/run/reader.js";
import { statIfPresent } from "../../system/files.js";
import { liesInSkipped, type Matcher } from "../find/globs.js";
import { NO_REACH } from "../find/reach.js";
import type { Changes, FoundRepo, RowlessWork } from "../repo-status.js";

export interface Rowless extends Pick<RowlessWork, "name" | "why"> {
  /** One that is not checked out has its git dir for a work tree. */
  repo: FoundRepo;
}

/** Git keeps a submodule's git dir when it is removed, or the branch that has it is left. */
function notCheckedOut({ gitDir: parent, workTree }: Repo, submodules: string[]): Rowless[] {
  const unclaimed = submoduleGitDirs(parent).filter((gitDir) => {
    const found = repoOfGitDir(gitDir);
    return found.workTree === undefined || found.separate || found.fault !== undefined;
  });
  // One that was cloned by hand is checked out although it names no work tree.
  const inUse = unclaimed.length > 0 ? submodules.map((path) => repoIn(`${workTree}/${path}`).gitDir) : [];
  return unclaimed
    .filter((gitDir) => !inUse.includes(gitDir))
    .map((gitDir) => ({
      repo: { gitDir, commonDir: gitDir, workTree: gitDir, separate: true },
      name: relative(workTree, gitDir),
      why: "not-checked-out",
    }));
}

/** `git add` makes a submodule of a nested repo, but one that only the walk could find. */
function inSkippedFolders(parent: Repo, submodules: string[], isSkipped: Matcher): Rowless[] {
  const unwalked = submodules.filter((path) => liesInSkipped(path, isSkipped));
  const declared = unwalked.length > 0 ? submoduleWorkTrees(parent) : [];
  return unwalked.flatMap((name): Rowless[] => {
    const folder = `${parent.workTree}/${name}`;
    if (declared.includes(folder) || !statIfPresent(`${folder}/.git`)) return [];
    const repo = repoIn(folder);
    return repo.workTree === undefined ? [] : [{ repo: { ...repo, reach: NO_REACH }, name, why: "skipped" }];
  });
}

async function submodulesOf(reader: Reader, { index }: Changes): Promise<string[]> {
  if (index) return index.submodules;
  return (await listIndex(reader)).filter(({ mode }) => mode === SUBMODULE_MODE).map(({ path }) => path);
}

/** A git dir with no work tree has no `changes`. */
export async function findRowless(
  reader: Reader,
  changes: Changes | undefined,
  isSkipped: Matcher,
): Promise<Rowless[]> {
  const submodules = changes ? await submodulesOf(reader, changes) : [];
  return [...notCheckedOut(reader.repo, submodules), ...inSkippedFolders(reader.repo, submodules, isSkipped)];
}
