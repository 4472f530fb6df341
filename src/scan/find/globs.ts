import { Minimatch } from "minimatch";
import type { Config } from "../../config/schema.js";
import { realPathOrSame } from "../../system/files.js";
import { isWithin } from "../../system/paths.js";

export type Matcher = (text: string) => boolean;

const MAGIC = /[*?[{\\]/;
const compile = (glob: string): Minimatch =>
  new Minimatch(glob, { dot: true, nonegate: true, nocomment: true, noext: true });

export function anyOf(globs: string[]): Matcher {
  const exact = new Set(globs);
  const patterns = globs.filter((glob) => MAGIC.test(glob)).map(compile);
  if (patterns.length === 0) return (text) => exact.has(text);
  return (text) => exact.has(text) || patterns.some((pattern) => pattern.match(text));
}

/** Matches the repo-relative paths that `gitignore.fileglob` and `dirglob` hide. */
export function ignoreRules({ fileglob, dirglob }: Config["gitignore"]): Matcher {
  const isFile = anyOf(fileglob);
  const isFolder = anyOf(dirglob);
  const hasSlash = (glob: string): boolean => glob.includes("/");
  const isPath = anyOf([
    ...fileglob.filter(hasSlash).map((glob) => `**/${glob}`),
    ...dirglob.filter(hasSlash).map((glob) => `**/${glob}/**`),
  ]);
  return (path) => {
    if (isFile(path.slice(path.lastIndexOf("/") + 1)) || isPath(path)) return true;
    return dirglob.length > 0 && path.split("/").slice(0, -1).some(isFolder);
  };
}

/** Matches the real paths at or under any of these absolute paths or globs. */
export function underAny(entries: string[]): Matcher {
  if (entries.length === 0) return () => false;
  const folders = entries.map(realPathOrSame);
  const globs = entries.flatMap((entry) => {
    const [, fixed, rest] = /^([^*?[{\\]*)(\/[^/]*[*?[{\\].*)$/s.exec(entry) ?? [];
    const glob = rest && `${fixed ? realPathOrSame(fixed) : ""}${rest}`;
    return glob ? [glob, `${glob}/**`] : [];
  });
  const matchesGlob = anyOf(globs);
  return (path) => folders.some((folder) => isWithin(folder, path)) || matchesGlob(path);
}

/** Folders that tools fill and refill. Names that people also give to their own work, such as `build`, stay off it. */
const SKIPPED = Object.values({
  node: ["node_modules", "bower_components", ".pnpm-store", ".npm", ".yarn", ".next", ".nuxt", ".svelte-kit", ".turbo"],
  python: [".venv", "venv", "__pycache__", ".tox", ".mypy_cache", ".pytest_cache", "site-packages"],
  otherTools: ["target", ".cargo", ".rustup", ".gradle", ".m2", ".terraform", ".direnv", "Pods", "DerivedData"],
  system: [".cache", ".Trash", ".Trashes"],
}).flat();

/** Matches the folder names that a walk does not enter. */
export function skipList(changes: string[]): Matcher {
  const isKept = anyOf(changes.filter((name) => name.startsWith("!")).map((name) => name.slice(1)));
  const isSkipped = anyOf([...SKIPPED, ...changes.filter((name) => !name.startsWith("!"))]);
  return (name) => (isSkipped(name) || /^\.Trash-\d+$/.test(name)) && !isKept(name);
}

/** Whether a folder on the way to `path` is skipped. Its own name does not count, since a repo of any name is found. */
export function liesInSkipped(path: string, isSkipped: Matcher): boolean {
  return path.split("/").slice(0, -1).some(isSkipped);
}

/** Whether a folder of this name is one that tools fill and refill. */
export const isToolFolder = skipList([]);
