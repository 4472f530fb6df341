// The answer to "may I delete this folder?". It is stricter than a scan: no ignore rule or setting hides anything.

import { createHash } from "node:crypto";
import { basename, relative, resolve } from "node:path";
import { SEVERITY_OF } from "../config/reason-kinds.js";
import { type Config, defaultConfig } from "../config/schema.js";
import type { FileStatus } from "../git/changes/porcelain.js";
import {
  readEveryChange,
  readOtherUnpushedRefs,
  readStrayFolders,
  readUnwatchedFiles,
  submoduleGitDirs,
} from "../git/changes/unscanned.js";
import { isLinked } from "../git/repo/repo.js";
import type { Reader } from "../git/run/reader.js";
import { messageOf } from "../system/errors.js";
import { realPathOrSame, statIfPresent } from "../system/files.js";
import { expand, isWithin, withTilde } from "../system/paths.js";
import { mapLimited } from "../system/pool.js";
import { compareText, count, some } from "../text/words.js";
import { type Analyzer, createAnalyzer } from "./check/analyzer.js";
import { editedAt } from "./check/changes.js";
import { skipList } from "./find/globs.js";
import { findRepos } from "./find/walker.js";
import type { FoundRepo, RepoStatus } from "./repo-status.js";

export interface Inventory {
  onlyHere: string[];
  /** Those of `onlyHere` that are no unpushed work: ignored files, and a remote that cannot be found. */
  lesser?: string[];
  /** What would go too, but can be had again. */
  replaceable: string[];
  fingerprint: string;
}

const isToolFolder = skipList([]);
const TAGS = "refs/tags/";
const LITTER = defaultConfig().gitignore.fileglob;
const named = (names: string[], one: string, many?: string): string[] =>
  names.length > 0 ? [`${count(names.length, one, many)}: ${some(names, ", ", 12)}`] : [];

type Group = "changed" | "untracked" | "ignored" | "replaceable";

function groupOf({ path, worktree }: FileStatus): Group {
  if (worktree === "?") return "untracked";
  if (worktree !== "!") return "changed";
  return path.endsWith("/") && isToolFolder(basename(path)) ? "replaceable" : "ignored";
}

async function filesOnlyHere(reader: Reader, nested: Set<string>): Promise<Inventory> {
  const { workTree } = reader.repo;
  const groups: Record<Group, string[]> = {
    changed: [],
    untracked: [],
    ignored: [],
    replaceable: [],
  };
  const stamps = createHash("sha256");
  await readEveryChange(reader, (file) => {
    const { path } = file;
    const group = groupOf(file);
    if (group !== "changed" && (nested.has(resolve(workTree, path)) || LITTER.includes(basename(path)))) return;
    if (groups[group].push(path) <= 1000 && group !== "replaceable" && group !== "ignored")
      stamps.update(`${path}\0${editedAt(workTree, [file])}\0`);
  });
  const ignored = named(groups.ignored, "ignored file");
  const onlyHere = [
    ...named(groups.changed, "changed file"),
    ...named(groups.untracked, "untracked file"),
    ...ignored,
    ...named(
      await readStrayFolders(reader),
      "folder with files in place of a submodule",
      "folders with files in place of submodules",
    ),
    ...named(
      await readUnwatchedFiles(reader),
      "file that git is told not to check",
      "files that git is told not to check",
    ),
  ];
  return { onlyHere, lesser: ignored, replaceable: groups.replaceable, fingerprint: stamps.digest("hex") };
}

function localRemotes({ remotes, path }: RepoStatus): { name: string; path: string }[] {
  const local = remotes.filter(({ url }) => !/^(?!file:)[^/]*:/.test(url));
  return local.map(({ name, url }) => ({
    name,
    path: realPathOrSame(resolve(path, url.replace(/^file:\/\//, "").replace(/^~/, expand))),
  }));
}

function historyOnlyHere(status: RepoStatus, folder: string): string[] {
  const { reasons, unreadable } = status;
  const counted = reasons.filter(
    ({ kind }) => ["error", "at-risk"].includes(SEVERITY_OF[kind]) && kind !== "uncommitted" && kind !== "untracked",
  );
  const local = localRemotes(status);
  return [
    ...counted.map(({ message }) => message),
    ...named(unreadable, "unreadable path"),
    ...local
      .filter(({ path }) => isWithin(folder, path))
      .map(({ name }) => `the remote ${name} is itself inside this folder`),
  ];
}

function missingRemotes(status: RepoStatus): string[] {
  const missing = localRemotes(status).filter(({ path }) => !statIfPresent(path) && !statIfPresent(`${path}.git`));
  return missing.map(({ name, path }) => `the remote ${name} is not there, at ${withTilde(path)}`);
}

async function inventoryOf(analyzer: Analyzer, repo: FoundRepo, folder: string, all: FoundRepo[]): Promise<Inventory> {
  const ownsHistory = !isLinked(repo);
  const status = await analyzer.check({
    ...repo,
    peers: undefined,
    sharedOn: ownsHistory ? undefined : repo.commonDir,
  });
  const history = historyOnlyHere(status, folder);
  if (status.severity === "error") return { onlyHere: history, replaceable: [], fingerprint: "" };
  const missing = missingRemotes(status);
  const tips = [status.head, ...status.branches.map(({ tip }) => tip), ...status.stashes.map(({ commit }) => commit)];
  const dormant = submoduleGitDirs(repo.gitDir).filter((gitDir) => !all.some((other) => other.gitDir === gitDir));
  return analyzer.read(repo, async (reader) => {
    const files = await filesOnlyHere(reader, new Set(all.map(({ workTree }) => workTree)));
    const refs = ownsHistory ? await readOtherUnpushedRefs(reader) : [];
    const tagNames = refs.filter((ref) => ref.startsWith(TAGS)).map((ref) => ref.slice(TAGS.length));
    const tags = named(tagNames, "tag on commits that no remote has", "tags on commits that no remote has");
    const others = named(
      refs.filter((ref) => !ref.startsWith(TAGS)),
      "other ref on unpushed commits",
      "other refs on unpushed commits",
    );
    const submodules = named(
      dormant.map((gitDir) => relative(folder, gitDir)),
      "unchecked git dir of a submodule",
      "unchecked git dirs of submodules",
    );
    return {
      ...files,
      lesser: [...missing, ...(files.lesser ?? [])],
      onlyHere: [...history, ...missing, ...tags, ...others, ...files.onlyHere, ...submodules],
      fingerprint: files.fingerprint + tips.join(),
    };
  });
}

/** Looks afresh at everything in the repo's folder, nested repos included. `known` are the scan's repos. */
export async function readInventory(
  repo: FoundRepo,
  known: RepoStatus[],
  { trust, timeout }: Pick<Config, "trust" | "timeout">,
): Promise<Inventory> {
  const folder = repo.workTree;
  const plain = defaultConfig();
  const config = { ...plain, trust, timeout, scandirs: { ...plain.scandirs, skip: ["!*"] } };
  const found: FoundRepo[] = [];
  const warnings: string[] = [];
  await findRepos(
    { roots: [folder], repos: [repo], warnings },
    { config },
    { onRepo: (one) => found.push(one), onWarning: (text) => warnings.push(text) },
  );
  found.sort((a, b) => compareText(a.workTree, b.workTree));
  const inside = found.filter(({ workTree }) => isWithin(folder, workTree));
  const dependent = found.filter((other) => !inside.includes(other) && isWithin(folder, other.commonDir));

  const clones = known.filter(
    (other) => !isWithin(folder, other.path) && localRemotes(other).some(({ path }) => isWithin(folder, path)),
  );
  const analyzer = createAnalyzer(config);
  const parts = await mapLimited(inside, 4, async (one): Promise<Inventory> => {
    const inventory = await inventoryOf(analyzer, one, folder, found).catch((error) => ({
      onlyHere: [messageOf(error)],
      replaceable: [],
      fingerprint: "",
    }));
    if (one.gitDir === repo.gitDir) return inventory;
    const name = `nested repo ${relative(folder, one.workTree)}`;
    return {
      ...inventory,
      onlyHere: inventory.onlyHere.map((text) => `${name}: ${text}`),
      replaceable: inventory.onlyHere.length > 0 ? [] : [name],
    };
  });
  const worktrees = named(
    dependent.map(({ workTree }) => withTilde(workTree)),
    "worktree depends on it",
    "worktrees depend on it",
  );
  const onlyHere = [
    ...parts.flatMap((part) => part.onlyHere),
    ...worktrees,
    ...named(
      clones.map(({ path }) => withTilde(path)),
      "repo has it as its remote",
      "repos have it as their remote",
    ),
    ...warnings.sort(),
  ];
  return {
    onlyHere,
    lesser: parts.flatMap((part) => part.lesser ?? []),
    replaceable: parts.flatMap((part) => part.replaceable),
    fingerprint: JSON.stringify([onlyHere, parts.map((part) => part.fingerprint)]),
  };
}

export function describeInventory({ onlyHere, replaceable }: Inventory): string[] {
  const verdict =
    onlyHere.length > 0
      ? ["This exists only here:", ...onlyHere.map((text) => `  - ${text}`)]
      : ["It is safe to delete: all of it is on a remote, as of the last fetch."];
  return [
    ...verdict,
    ...(replaceable.length > 0 ? [`Not counted, as they can be had again: ${some(replaceable, ", ")}`] : []),
  ];
}
