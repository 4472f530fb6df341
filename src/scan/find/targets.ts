import { accessSync, constants } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import type { Config } from "../../config/schema.js";
import { dotfileRepos } from "../../git/repo/dotfiles.js";
import { readIndex } from "../../git/repo/index-file.js";
import { enclosingWorkTree, isGitDir, linkedWorkTrees, repoIn, repoOfGitDir } from "../../git/repo/repo.js";
import { causeOf, isMissing, messageOf, UsageError } from "../../system/errors.js";
import { realPath, statIfPresent } from "../../system/files.js";
import { homeDir, isWithin, withTilde } from "../../system/paths.js";
import { fsPath } from "../../text/bytes.js";
import type { FoundRepo } from "../repo-status.js";
import { underAny } from "./globs.js";

/** What the caller asked for. With neither, the config says where to look. */
export interface Places {
  directories?: string[];
  pairs?: { gitDir: string; workTree?: string }[];
}

export interface Targets {
  /** Folders to walk, as real paths. */
  roots: string[];
  /** Repos that need no walk. */
  repos: FoundRepo[];
  warnings: string[];
}

const USUAL_FOLDERS = ["src", "code", "dev", "work", "apps", "projects", "Developer"];

/** Those of the usual homes for code that exist. */
export function usualRoots(): string[] {
  const home = homeDir();
  return USUAL_FOLDERS.map((name) => join(home, name)).filter((path) => statIfPresent(path)?.isDirectory());
}

/** The real path of a folder that the user named. */
export function existingFolder(path: string): string {
  if (path === "") throw new UsageError("a directory's name is empty");
  const shown = withTilde(resolve(path));
  try {
    const real = realPath(path);
    if (!statIfPresent(real)?.isDirectory()) throw new UsageError(`${shown} is not a directory`);
    accessSync(fsPath(real), constants.R_OK | constants.X_OK);
    return real;
  } catch (error) {
    if (error instanceof UsageError) throw error;
    throw new UsageError(isMissing(error) ? `${shown} does not exist` : `cannot read ${shown}: ${causeOf(error)}`);
  }
}

function needsWorkTree(gitDir: string): UsageError {
  const shown = withTilde(gitDir);
  return new UsageError(
    `${shown} is a bare git dir; name its work tree with --git-dir ${shown} --work-tree DIR, or under repos: in the config`,
  );
}

function rootAt(path: string): string {
  const root = existingFolder(path);
  if (root.endsWith("/.git") || !isGitDir(root)) return root;
  const repo = repoOfGitDir(root);
  if (repo.workTree === undefined && linkedWorkTrees(repo).length === 0) throw needsWorkTree(root);
  return root;
}

function pairAt(gitDir: string, workTree: string | undefined): FoundRepo {
  const repo = repoOfGitDir(existingFolder(gitDir), workTree === undefined ? undefined : existingFolder(workTree));
  if (!statIfPresent(join(repo.gitDir, "HEAD"))) throw new UsageError(`${withTilde(repo.gitDir)} is not a git dir`);
  if (repo.workTree !== undefined) return repo;
  const around = repo.gitDir.endsWith("/.git") ? repoIn(dirname(repo.gitDir)) : repo;
  if (around.workTree !== undefined) return around;
  throw needsWorkTree(repo.gitDir);
}

/** The repo that holds `path`, or whose git dir it is. */
export function repoAround(path: string): FoundRepo {
  const folder = existingFolder(path);
  if (isGitDir(folder)) return pairAt(folder, undefined);
  const workTree = enclosingWorkTree(folder);
  if (workTree === undefined) throw new UsageError(`${withTilde(folder)} is not in a git repository`);
  const repo = repoIn(workTree);
  if (repo.workTree === undefined) throw needsWorkTree(repo.gitDir);
  return repo;
}

/** A dotfile repo's work tree is the whole home, but it answers for a folder there only if it tracks something in it. */
function reachesInto(repo: FoundRepo, root: string): boolean {
  if (isWithin(root, repo.workTree)) return true;
  if (!isWithin(repo.workTree, root)) return false;
  const folder = relative(repo.workTree, root);
  return readIndex(repo)?.some(({ path }) => isWithin(folder, path)) ?? true;
}

/** A place that the caller named and that is wrong is an error. One from the config is a warning. */
export function resolveTargets({ directories = [], pairs = [] }: Places, config: Config): Targets {
  const warnings: string[] = [];
  const leniently = <T>(find: () => T[]): T[] => {
    try {
      return find();
    } catch (error) {
      warnings.push(`not scanned: ${messageOf(error)}`);
      return [];
    }
  };

  const isExcluded = underAny(config.scandirs.exclude);
  const dotfiles = leniently(dotfileRepos).filter(({ gitDir }) => !isExcluded(gitDir));
  if (directories.length > 0 || pairs.length > 0) {
    const roots = [...new Set(directories.map(rootAt))];
    const within = dotfiles.filter((repo) => roots.some((root) => reachesInto(repo, root)));
    return { roots, repos: [...pairs.map(({ gitDir, workTree }) => pairAt(gitDir, workTree)), ...within], warnings };
  }

  const usual = config.scandirs.include ?? usualRoots();
  const included = config.scandirs.include ?? (usual.length > 0 ? usual : ["."]);
  const named = config.repos.flatMap((entry) =>
    leniently(() => [
      {
        ...("path" in entry ? repoAround(entry.path) : pairAt(entry.gitdir, entry.worktree)),
        label: entry.label,
        named: true,
      },
    ]),
  );
  const roots = [...new Set(included.flatMap((path) => leniently(() => [rootAt(path)])))];
  return { roots, repos: [...named, ...dotfiles], warnings };
}

/** Where a scan looks, in a few words. */
export function describeTargets({ roots, repos }: Targets): string {
  const places = roots.length > 0 ? roots : repos.map(({ workTree }) => workTree);
  return [...new Set(places)].map((path) => withTilde(path)).join(", ") || "no folder";
}
