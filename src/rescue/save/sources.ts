// Which history can be had again from a remote, and so need not be saved.
import { lastValue } from "../../git/config/config-file.js";
import { type Remote, remotesIn, trackingRef } from "../../git/config/remotes.js";
import { REMOTES } from "../../git/history/refs.js";
import { type GitDirState, isPushEntry, resolveRef, SYMBOLIC } from "../../git/rescue/git-dir-state.js";
import { asLocal, type PlainSetting } from "../../git/rescue/portable-settings.js";
import { localPathOf } from "../../git/rescue/urls.js";
import { realPathOrSame, statIfPresent } from "../../system/files.js";
import type { SavedRepo } from "../manifest.js";

type Source = SavedRepo["sources"][number];

/** Where git has no record of the default branch, it is taken to be main or master, unless there are both. */
function defaultBranchOf(remote: Remote, { refs }: GitDirState): string | undefined {
  const recorded = refs[`${REMOTES}${remote.name}/HEAD`];
  if (recorded?.startsWith(SYMBOLIC + REMOTES)) return recorded.slice(SYMBOLIC.length);
  const usual = ["main", "master"].map((branch) => trackingRef(remote, branch)).filter((ref) => ref in refs);
  return usual.length === 1 ? usual[0] : undefined;
}

/** The URL as the repo's own `insteadOf` rules have it. */
function rewritten(url: string, settings: PlainSetting[]): string {
  const rules = settings.flatMap(({ key, value }) => {
    const base = /^url\.(.+)\.insteadof$/s.exec(key)?.[1];
    return base !== undefined && value && url.startsWith(value) ? [{ base, length: value.length }] : [];
  });
  const [longest] = rules.sort((a, b) => b.length - a.length);
  return longest ? longest.base + url.slice(longest.length) : url;
}

function folderAt(path: string): string | undefined {
  try {
    const folder = [path, `${path}.git`].find((candidate) => statIfPresent(candidate)?.isDirectory());
    return folder && realPathOrSame(folder);
  } catch {
    return undefined;
  }
}

/**
 * `folder` is where relative URLs count from. `goesWithMachine` tells the paths that a wipe will take, and which
 * therefore hold no copy of anything.
 */
export function sourcesOf(
  settings: PlainSetting[],
  state: GitDirState,
  folder: string,
  goesWithMachine: (path: string) => boolean,
): Source[] {
  // A new clone could not be cut off at the same commits.
  if ("shallow" in state.texts || "info/grafts" in state.texts) return [];
  const sources = remotesIn(asLocal(settings)).flatMap((remote): Source[] => {
    const branch = remote.url ? defaultBranchOf(remote, state) : undefined;
    const tip = branch && resolveRef(state.refs, branch);
    if (!branch || !tip) return [];
    // What was pushed elsewhere moves the tracking ref, though the URL that is fetched from may never get it.
    if (remote.pushUrl !== undefined && isPushEntry(state.reflogs[branch]?.at(-1) ?? "")) return [];
    const url = rewritten(remote.url, settings);
    const path = localPathOf(url, folder);
    if (path === undefined) return [{ remote: remote.name, url, tip }];
    const real = folderAt(path);
    return real === undefined || goesWithMachine(real) ? [] : [{ remote: remote.name, url: real, tip }];
  });
  const first = lastValue(asLocal(settings), "extensions.partialclone") ?? "origin";
  return sources.sort((a, b) => Number(b.remote === first) - Number(a.remote === first));
}
