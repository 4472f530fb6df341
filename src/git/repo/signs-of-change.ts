import { statIfPresent } from "../../system/files.js";
import type { Remote } from "../config/remotes.js";
import type { Repo } from "./repo.js";

/** The folders of a git dir in which a commit, checkout, stage, stash, fetch or push leaves a trace. */
export function foldersToWatch({ gitDir, commonDir }: Repo, remotes: Remote[], branch: string | null): string[] {
  const group = branch?.includes("/") ? [`/${branch.slice(0, branch.lastIndexOf("/"))}`] : [];
  const shared = [
    "",
    "/refs/heads",
    "/reftable",
    ...remotes.slice(0, 3).flatMap(({ name }) => ["", ...group].map((folder) => `/refs/remotes/${name}${folder}`)),
  ];
  return [...new Set([gitDir, `${gitDir}/logs`, ...shared.map((folder) => commonDir + folder)])];
}

/** A lock comes and goes without a change, and git touches a shared index on every read, ours too. */
export function isNoise(name: string): boolean {
  return name.endsWith(".lock") || name.startsWith("sharedindex.");
}

/** When git last wrote there, for where no watch is to be had. */
export function lastWriteTo({ gitDir }: Repo): number {
  try {
    return Math.max(...[gitDir, `${gitDir}/logs/HEAD`].map((path) => statIfPresent(path)?.ctimeMs ?? 0));
  } catch {
    return 0;
  }
}
