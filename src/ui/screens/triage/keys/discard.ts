import { patchOf } from "../../../../git/changes/hunks.js";
import { isAsPicked } from "../../../../git/changes/picked-lines.js";
import { discardFile, discardPart } from "./clean-up.js";
import { describeLines, NOTHING_SELECTED, refuseWholeOnly } from "./lines.js";
import type { RepoKey } from "./repo-key.js";

const discardLines: RepoKey = async (host, { status, hunk, side }) => {
  if (side === "staged") return host.activity.say("These lines are staged: - unstages them, and C then discards them");
  const file = status.files.find(({ path, worktree }) => path === hunk?.path && worktree !== " ");
  if (!hunk || !file) return host.activity.say(NOTHING_SELECTED);
  const { path } = hunk;
  refuseWholeOnly(status, hunk, side);
  if (!(await host.workspace.analyzer.read(status.repo, (reader) => isAsPicked(reader, hunk, file)))) {
    await host.workspace.refresh(status.repo);
    throw new Error(`${path} has changed since this diff was shown`);
  }
  await discardPart(host, status, path, { what: describeLines(hunk), patch: patchOf(hunk, "after") });
};

export const discardSelected: RepoKey = (host, selection) =>
  selection.isPicking ? discardLines(host, selection) : discardFile(host, selection);
