import type { Config } from "../../config/schema.js";
import type { UpstreamCounts } from "../../git/changes/status.js";
import { trackedBy } from "../../git/config/remotes.js";
import { countUnpushed } from "../../git/history/ancestry.js";
import { HEADS, type Refs } from "../../git/history/refs.js";
import type { Reader } from "../../git/run/reader.js";
import type { FoundRepo, History, Verified } from "../repo-status.js";
import { readBranches, toldByStatus } from "./branches.js";
import { ignoredRemotes, readMismatches } from "./mismatches.js";
import { type RemoteView, readRemoteView } from "./remote-view.js";
import { missingTagsOf, readUnpushedTags } from "./tags.js";

async function countDetached(reader: Reader, { branch, head, tips }: Refs, view: RemoteView): Promise<number> {
  if (branch !== null || head === null || view.pushedTips.has(head)) return 0;
  if ([...tips].some(([ref, tip]) => tip === head && ref.startsWith(HEADS))) return 0;
  return countUnpushed(reader, head, view.pushed, ["--branches", "--tags"]);
}

function verifiedOf({ remotes, answers, outdated }: RemoteView): Verified | undefined {
  const times = remotes.map(({ name }) => answers.get(name)?.time ?? 0);
  if (times.length === 0 || times.includes(0)) return undefined;
  const toFetch = remotes.filter((remote) => [...outdated].some((ref) => trackedBy(remote, ref)));
  return { time: Math.min(...times), toFetch: toFetch.map(({ name }) => name) };
}

/** How the commits that this row answers for stand to the remotes. */
export async function readHistory(
  reader: Reader,
  repo: FoundRepo,
  { refs, counts }: { refs: Refs; counts?: UpstreamCounts },
  config: Config,
): Promise<History> {
  const told = toldByStatus(refs, counts);
  const view = await readRemoteView(reader, refs, told?.divergence.outgoing === 0 ? told.pair[0] : undefined);
  const branches = await readBranches(reader, repo, { refs, view, counts }, config.branches);
  const current = branches.find((branch) => branch.current);
  const ownsShared = repo.sharedOn === undefined;
  const ignored = ignoredRemotes(reader, config.remotes);
  const comparesTags = ownsShared && view.remotes.some(({ name }) => !ignored.includes(name));
  return {
    branch: refs.branch,
    head: refs.head,
    hasCommits: branches.length > 0 || (refs.head !== null && ownsShared),
    detachedCommits: await countDetached(reader, refs, view),
    branches,
    remotes: view.remotes,
    hasRemote: view.hasRemote,
    pushed: view.pushed,
    mismatches: await readMismatches(reader, current, view, config.remotes),
    unpushedTags: ownsShared ? await readUnpushedTags(reader, view, refs) : [],
    missingTags: comparesTags ? missingTagsOf(view, refs) : [],
    verified: verifiedOf(view),
    readOtherFolders: view.localSources.size > 0,
  };
}
