// The tip that a branch last got from elsewhere. That is on a remote, though no remote-tracking ref may say so.
import { sourceOf } from "../../git/config/refspecs.js";
import { type BranchSettings, defaultRemote, type Remote, recordedIn } from "../../git/config/remotes.js";
import { localPathOf } from "../../git/config/urls.js";
import { asFetch, type FetchMove, type Move } from "../../git/history/origins.js";
import { HEADS } from "../../git/history/refs.js";
import { isGitDir, type Repo, repoIn, repoOfGitDir } from "../../git/repo/repo.js";
import { statIfPresent } from "../../system/files.js";

export interface Fetched {
  tip: string;
  /** A remote's name, or a URL. */
  remote: string;
  /** The ref there, where the reflog tells it. */
  ref?: string;
}

export interface FetchContext {
  repo: Repo;
  remotes: Remote[];
  settingsOf(branch: string): BranchSettings;
}

const REVIEW_REF = /^(refs\/)?(pull|pull-requests|merge-requests|changes)\//;

export function isPullRequest(ref: string | undefined): boolean {
  return REVIEW_REF.test(ref ?? "");
}

function fullName(written: string, { message }: FetchMove): string | undefined {
  if (written === "HEAD" || /^[0-9a-f]{40,64}$/.test(written)) return undefined;
  if (written.startsWith("refs/")) return written;
  if (isPullRequest(written) || /^(heads|tags)\//.test(written)) return `refs/${written}`;
  return (message.endsWith("storing tag") ? "refs/tags/" : HEADS) + written;
}

/** What is at a URL: something other than this repo, this repo or a bundle, or nothing that can be seen from here. */
function whatIsAt(url: string, repo: Repo): "other" | "own" | "nothing" {
  const path = localPathOf(url, repo.workTree);
  if (path === undefined) return "other";
  const found = [path, `${path}.git`, `${path}.bundle`].find((candidate) => statIfPresent(candidate));
  if (found === undefined) return "nothing";
  if (!statIfPresent(found)?.isDirectory()) return "own";
  const there = isGitDir(found) ? repoOfGitDir(found) : repoIn(found);
  if ("fault" in there && there.fault) return "nothing";
  return there.commonDir === repo.commonDir ? "own" : "other";
}

function isElsewhere(place: string, { repo, remotes }: FetchContext): boolean {
  const url = remotes.find(({ name }) => name === place)?.url;
  // A remote on a disk that is not plugged in is still a remote. A mere path may have been anything.
  return url === undefined ? whatIsAt(place, repo) === "other" : whatIsAt(url, repo) !== "own";
}

function explain(fetch: FetchMove, branch: string, context: FetchContext): Fetched | undefined {
  const { words, command, to: tip } = fetch;
  const { followed } = context.settingsOf(branch);
  const implied = command === "pull" ? followed?.remote : defaultRemote(context.remotes);
  // A path with spaces is several words. With a refspec's colon joined to it, it would pass for a URL.
  const firstRefspec = words.findIndex((word, at) => at > 0 && word.includes(":"));
  const leading = firstRefspec < 0 ? words : words.slice(0, firstRefspec);
  const places = words.length > 0 ? leading.map((_, at) => words.slice(0, at + 1).join(" ")) : [implied];
  const at = places.findIndex((place) => place !== undefined && isElsewhere(place, context));
  const remote = places[at];
  if (remote === undefined) return undefined;

  const typed = words.slice(at + 1);
  const refspecs = typed.length > 0 ? typed : (context.remotes.find(({ name }) => name === remote)?.refspecs ?? []);
  const pulled = command === "pull" ? (typed[0]?.replace(/^\+|:.*/g, "") ?? followed?.ref) : undefined;
  const written = sourceOf(refspecs, HEADS + branch) ?? pulled;
  return { tip, remote, ref: written && fullName(written, fetch) };
}

/** `moves` is the branch's reflog, newest first. */
export function lastFetched(branch: string, moves: Move[], context: FetchContext): Fetched | undefined {
  for (const move of moves) {
    const fetch = asFetch(move);
    const fetched = fetch && explain(fetch, branch, context);
    if (!fetched) continue;
    // Where fetches keep a remote-tracking ref, that knows better: the branch may have been deleted or rewritten since.
    const isTracked =
      fetched.ref !== undefined && recordedIn(context.remotes, { remote: fetched.remote, ref: fetched.ref });
    return isTracked ? undefined : fetched;
  }
  return undefined;
}
