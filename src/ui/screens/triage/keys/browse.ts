import { webPageOf } from "../../../../git/network/address.js";
import type { RepoStatus } from "../../../../scan/repo-status.js";
import { openLink } from "../../../programs.js";
import type { RepoKey } from "./repo-key.js";

/** The remote that the branch follows, then `origin`, then the others. */
function remotesInOrder({ remotes, branches }: RepoStatus, branch: string | null): string[] {
  const names = remotes.map(({ name }) => name);
  const followed = branches.find(({ name }) => name === branch)?.upstream?.remote ?? "";
  return [...new Set([followed, "origin", ...names])].filter((name) => names.includes(name));
}

export const browse: RepoKey = async (host, { status, branch }) => {
  const remotes = remotesInOrder(status, branch ?? status.branch);
  for (const remote of remotes) {
    const page = await host.workspace.analyzer.read(status.repo, (reader) => webPageOf(reader, remote));
    if (page) return openLink(host, page);
  }
  host.activity.say(`There is no web page: ${remotes.length > 0 ? "no remote is on a server" : "it has no remote"}`);
};
