// The part of an inventory that lies in the git dir: commits, refs, and what other tools keep there.
import { join } from "node:path";
import { SEVERITY_OF } from "../../config/reason-kinds.js";
import { readOtherUnpushedRefs } from "../../git/changes/unscanned.js";
import { localPathOf } from "../../git/config/urls.js";
import { TAGS } from "../../git/history/refs.js";
import { hasAnnexedContent } from "../../git/repo/annex.js";
import { isLinked } from "../../git/repo/repo.js";
import type { Reader } from "../../git/run/reader.js";
import { statIfPresent } from "../../system/files.js";
import { isWithin, withTilde } from "../../system/paths.js";
import { count, some } from "../../text/words.js";
import { unpushedBranches, unpushedPhrase } from "../reasons.js";
import type { RepoStatus } from "../repo-status.js";

export interface Finding {
  text: string;
  /** `unsure` may well be on a remote. `lesser` is no unpushed work. */
  weight: "sure" | "unsure" | "lesser";
}

export function named(names: string[], one: string, many?: string): string[] {
  return names.length > 0 ? [`${count(names.length, one, many)}: ${some(names, ", ", 12)}`] : [];
}

export function weighed(weight: Finding["weight"], texts: string[]): Finding[] {
  return texts.map((text) => ({ text, weight }));
}

export function localRemotes({ remotes, path }: RepoStatus): { name: string; path: string }[] {
  return remotes.flatMap(({ name, url }) => {
    const there = localPathOf(url, path);
    return there === undefined ? [] : [{ name, path: there }];
  });
}

/** What a scan tells, but for files, which an inventory looks at more strictly. */
export function scannedFindings(status: RepoStatus, folder: string): Finding[] {
  const { reasons, unreadable } = status;
  const counted = reasons.filter(
    ({ kind }) =>
      ["error", "at-risk"].includes(SEVERITY_OF[kind]) && !["uncommitted", "untracked", "unpushed"].includes(kind),
  );
  const phrases = (isSure: boolean): string[] => {
    const branches = unpushedBranches(status.branches).filter(
      ({ unconfirmed }) => (unconfirmed === undefined) === isSure,
    );
    return branches.length > 0 ? [some(branches.map(unpushedPhrase), "; ")] : [];
  };
  const local = localRemotes(status);
  const inside = local.filter(({ path }) => isWithin(folder, path));
  const missing = local.filter(({ path }) => !statIfPresent(path) && !statIfPresent(`${path}.git`));
  return [
    ...weighed("sure", [
      ...counted.map(({ message }) => message),
      ...phrases(true),
      ...named(unreadable, "unreadable path"),
    ]),
    ...weighed("unsure", phrases(false)),
    ...weighed(
      "sure",
      inside.map(({ name }) => `the remote ${name} is itself inside this folder`),
    ),
    ...weighed(
      "lesser",
      missing.map(({ name, path }) => `the remote ${name} is not there, at ${withTilde(path)}`),
    ),
  ];
}

/** No remote-tracking ref records tags, notes and the like, so only a remote that was asked can be said to lack them. */
async function refFindings(
  reader: Reader,
  { pushed, missingTags, hasRemote, verified }: RepoStatus,
): Promise<Finding[]> {
  const refs = await readOtherUnpushedRefs(reader, pushed);
  const tags = refs.filter((ref) => ref.startsWith(TAGS)).map((ref) => ref.slice(TAGS.length));
  const others = refs.filter((ref) => !ref.startsWith(TAGS));
  const lacked = hasRemote ? missingTags : tags;
  const unasked = tags.filter((tag) => !lacked.includes(tag));
  return [
    ...weighed("sure", named(lacked, "tag that no remote has", "tags that no remote has")),
    ...weighed("unsure", named(unasked, "tag off the remotes' branches", "tags off the remotes' branches")),
    ...weighed(
      verified || !hasRemote ? "sure" : "unsure",
      named(others, "other ref on unpushed commits", "other refs on unpushed commits"),
    ),
  ];
}

/** What a scan does not see. */
export async function unscannedFindings(reader: Reader, status: RepoStatus): Promise<Finding[]> {
  const { repo } = reader;
  const ownsHistory = !isLinked(repo);
  const otherTools = [
    ...(ownsHistory && hasAnnexedContent(repo)
      ? ["git-annex content, which git does not push; git annex whereis tells where else it is"]
      : []),
    ...(statIfPresent(join(repo.workTree, ".jj"))
      ? ["the state of jj, whose changes need not be on any git branch"]
      : []),
  ];
  return [...(ownsHistory ? await refFindings(reader, status) : []), ...weighed("unsure", otherTools)];
}
