import { basename, dirname, join } from "node:path";
import type { Config } from "../../config/schema.js";
import {
  type BareRepo,
  brokenRepo,
  enclosingWorkTree,
  isLinked,
  linkedWorkTrees,
  repoIn,
  repoOfGitDir,
  submoduleWorkTrees,
} from "../../git/repo/repo.js";
import { causeOf } from "../../system/errors.js";
import type { Entry } from "../../system/files.js";
import { withTilde } from "../../system/paths.js";
import { compareText } from "../../text/words.js";
import type { FoundRepo } from "../repo-status.js";
import { type Sighting, walkFolders } from "./folders.js";
import { type Matcher, skipList, underAny } from "./globs.js";
import { linkWarning } from "./passed-over.js";
import type { Targets } from "./targets.js";

export interface WalkEvents {
  onRepo(repo: FoundRepo): void;
  /** Each git dir that has no work tree of its own, and so gets no row. One may be told of twice. */
  onBareRepo?(repo: BareRepo): void;
  onWarning?(warning: string): void;
  /** Each folder that lies outside every repo. */
  onFolder?(path: string, entries: Entry[]): void;
}

export interface WalkSettings {
  config: Config;
  signal?: AbortSignal;
  /** Matches the names of folders that are left out even if they are repos. */
  isPruned?: Matcher;
  /** While this holds, the walk rests more than it works. */
  isUserActive?(): boolean;
}

/** Calls `onRepo` once for each repo that gets a row, as soon as it is known. */
export async function findRepos(
  targets: Targets,
  { config, signal, isPruned, isUserActive }: WalkSettings,
  events: WalkEvents,
): Promise<void> {
  const isExcluded = underAny(config.scandirs.exclude);
  const seen = new Map<string, string>();
  /** Linked worktrees by common dir, until it is known whether their main worktree gets a row. */
  const waiting = new Map<string, FoundRepo[]>();
  const mains = new Set<string>();
  /** The work trees behind each link that was not followed. The walk may yet reach them another way. */
  const links = new Map<string, string[]>();

  function related(repo: FoundRepo | BareRepo, find: () => string[]): FoundRepo[] {
    try {
      const repos = find()
        .filter((path) => !isExcluded(path))
        .map(repoIn);
      return repos.filter((other): other is FoundRepo => other.workTree !== undefined);
    } catch (error) {
      events.onWarning?.(
        `cannot list the worktrees or submodules of ${withTilde(repo.workTree ?? repo.gitDir)}: ${causeOf(error)}`,
      );
      return [];
    }
  }

  function add(repo: FoundRepo | BareRepo): void {
    const knownTree = seen.get(repo.gitDir);
    if (repo.workTree !== undefined && knownTree !== undefined) {
      if (knownTree === repo.workTree || repo.separate) return;
      const fault = `it uses the same git dir as ${withTilde(knownTree)}, as a copied worktree does; compare the two by hand`;
      const ownGitDir = join(repo.workTree, ".git");
      if (ownGitDir === repo.gitDir) events.onWarning?.(`not scanned: ${withTilde(repo.workTree)}: ${fault}`);
      else add(brokenRepo(repo.workTree, ownGitDir, fault));
      return;
    }
    const firstOfFamily = !mains.has(repo.commonDir) && !waiting.has(repo.commonDir);
    const listed = firstOfFamily || !isLinked(repo) ? related(repo, () => linkedWorkTrees(repo)) : [];
    // Another repo may have taken a worktree's place, and must not be left to answer for its branch.
    const linked = listed.filter(({ commonDir, fault }) => fault || commonDir === repo.commonDir);
    if (repo.workTree !== undefined) {
      seen.set(repo.gitDir, repo.workTree);
      if (!isLinked(repo)) {
        mains.add(repo.commonDir);
        events.onRepo(linked.length > 0 ? { ...repo, peers: linked.map(({ gitDir }) => gitDir) } : repo);
      } else if (mains.has(repo.commonDir)) events.onRepo({ ...repo, sharedOn: repo.commonDir });
      else waiting.set(repo.commonDir, [...(waiting.get(repo.commonDir) ?? []), repo]);
      // A parent does not answer for its submodules' files, so no skip list or depth may hide them.
      related(repo, () => submoduleWorkTrees(repo)).forEach(add);
    } else events.onBareRepo?.(repo);
    linked.forEach(add);
  }

  function see(sighting: Sighting): void {
    if (sighting.kind === "passed-over") events.onWarning?.(sighting.warning);
    else if (sighting.kind === "link") links.set(sighting.path, sighting.workTrees);
    else if (sighting.kind === "folder") events.onFolder?.(sighting.path, sighting.entries);
    else add(sighting.kind === "work-tree" ? repoIn(sighting.path) : repoOfGitDir(sighting.path));
  }

  targets.repos.forEach(add);
  const roots = targets.roots.map((root) => {
    const path = basename(root) === ".git" ? dirname(root) : root;
    const enclosing = enclosingWorkTree(path);
    if (enclosing !== undefined) add(repoIn(enclosing));
    return { path, depth: 0, inRepo: enclosing !== undefined };
  });
  const { maxdepth, skip } = config.scandirs;
  // A root that lies in an excluded folder was still asked for by name.
  const rules = {
    maxDepth: maxdepth,
    followSymlinks: config.followsymlinks,
    isSkipped: skipList(skip),
    isExcluded: underAny(config.scandirs.exclude.filter((entry) => !targets.roots.some(underAny([entry])))),
    isPruned,
    isUserActive,
  };
  await walkFolders(roots, rules, see, signal);
  signal?.throwIfAborted();

  const reached = new Set(seen.values());
  for (const [link, workTrees] of links) {
    const missed = workTrees.filter((path) => !reached.has(path) && !isExcluded(path));
    if (missed.length > 0) events.onWarning?.(linkWarning(link, missed));
  }
  for (const [commonDir, worktrees] of waiting) {
    worktrees.sort((a, b) => compareText(a.workTree, b.workTree));
    const first = mains.has(commonDir) ? undefined : worktrees.shift();
    if (first) events.onRepo({ ...first, peers: worktrees.map(({ gitDir }) => gitDir) });
    for (const worktree of worktrees) events.onRepo({ ...worktree, sharedOn: first?.gitDir ?? commonDir });
  }
}
