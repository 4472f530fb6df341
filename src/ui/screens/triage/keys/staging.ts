import { hasConflictMarkers, moveHunk, stage, stageAll, unstage, unstageAll } from "../../../../actions/stage.js";
import type { Side } from "../../../../git/changes/diff.js";
import { confirm } from "../../../kit/dialogs.js";
import { span } from "../../../kit/line.js";
import { change, type RepoKey } from "./repo-key.js";

function onSelectedFile(verb: string, act: typeof stage): RepoKey {
  return async (host, { status, file }) => {
    if (!file) return host.activity.say(`Select a file in Status to ${verb} it`);
    await change(host, status, () => act(status, file));
  };
}

function onSelectedHunk(from: Side, elsewhere: string): RepoKey {
  return async (host, { status, hunk, side, pane }) => {
    if (pane !== "status" && pane !== "diff") return host.activity.say("Go to Status or Diff to pick a hunk");
    if (side !== from) return host.activity.say(elsewhere);
    if (!hunk) return host.activity.say("There is no whole hunk here");
    await change(host, status, () => moveHunk(host.workspace.analyzer, status, hunk, from));
  };
}

export const stageFile: RepoKey = async (host, selection) => {
  const { status, file } = selection;
  if (file && hasConflictMarkers(status, file)) {
    const body = [[span(`${file.path} still has conflict markers. Mark it as resolved anyway?`)]];
    if (!(await confirm(host, { title: "Stage", body }, "stage it"))) return;
  }
  await onSelectedFile("stage", stage)(host, selection);
};
export const unstageFile = onSelectedFile("unstage", unstage);
export const stageSelectedHunk = onSelectedHunk("worktree", "This hunk is staged already; - unstages it");
export const unstageSelectedHunk = onSelectedHunk("staged", "Press Space for the staged hunks, then - to unstage one");
export const stageEverything: RepoKey = (host, { status }) => change(host, status, () => stageAll(status));
export const unstageEverything: RepoKey = (host, { status }) => change(host, status, () => unstageAll(status));
