import { toggleIgnore } from "../../../../actions/ignore.js";
import { planDiscard, planFileDeletion } from "../../../../actions/undo/files.js";
import { type Entry, readJournal } from "../../../../actions/undo/journal.js";
import { planBranchDeletion, planStashDeletion } from "../../../../actions/undo/refs.js";
import { carryOut, type Removal } from "../../../../actions/undo/removal.js";
import { planRepoDeletion } from "../../../../actions/undo/repo.js";
import { undo } from "../../../../actions/undo/undo.js";
import type { FileStatus } from "../../../../git/changes/porcelain.js";
import type { RepoStatus } from "../../../../scan/repo-status.js";
import { messageOf } from "../../../../system/errors.js";
import { isWithin } from "../../../../system/paths.js";
import { visible } from "../../../../text/visible.js";
import { ago } from "../../../../text/words.js";
import type { Host } from "../../../host.js";
import { ask, confirm, pick, showText } from "../../../kit/dialogs.js";
import { type Line, span } from "../../../kit/line.js";
import { change, type RepoKey, report } from "./repo-key.js";

async function agrees(host: Host, { kind, question, details, passphrase }: Removal, again: boolean): Promise<boolean> {
  const body: Line[] = [
    ...(again
      ? [[span("It changed while you were being asked. This is how it is now.", "warning", "strong")], []]
      : []),
    [span(question, "strong")],
    ...details.map((text) => [span(text)]),
  ];
  if (passphrase === undefined) return confirm(host, { title: kind, body, hang: 4 }, "yes");
  const { key, text } = await ask(host, {
    title: `${kind}: type ${passphrase}`,
    body: [...body, []],
    hang: 4,
    endings: [["enter", "Enter", "move to the trash"]],
  });
  const matches = text === passphrase || text === visible(passphrase);
  if (key === "enter" && !matches) host.activity.say(`Nothing was deleted: the name is ${passphrase}`);
  return key === "enter" && matches;
}

/** Asks, and asks again for as long as the target keeps changing under the question. */
async function remove(host: Host, { repo }: RepoStatus, plan: () => Promise<Removal>): Promise<void> {
  let shown = await plan();
  host.activity.latest = undefined;
  for (let again = false; await agrees(host, shown, again); again = true) {
    const result = await carryOut(shown, plan).finally(() => host.workspace.refresh(repo));
    if ("outcome" in result) return report(host, host.workspace.nameOf(repo), result.outcome);
    shown = result.changed;
  }
}

function removeFile(host: Host, status: RepoStatus, shown: FileStatus, plan: typeof planDiscard): Promise<void> {
  const { workspace } = host;
  return remove(host, status, async () => {
    await workspace.refresh(status.repo);
    const namesakes = workspace.store.get(status.gitDir)?.files.filter(({ path }) => path === shown.path) ?? [];
    const file = namesakes.find(({ worktree }) => worktree === shown.worktree) ?? namesakes[0];
    if (!file) throw new Error(`${shown.path} has no changes any more`);
    return workspace.analyzer.read(status.repo, (reader) => plan(reader, file));
  });
}

/** When a folder goes or comes back, so do its nested repos, and the repos around it and its other worktrees change. */
async function afterMove({ workspace }: Host, path: string): Promise<void> {
  await workspace.discover();
  await Promise.all(
    [...workspace.store].filter((other) => isWithin(other.path, path)).map(({ repo }) => workspace.refresh(repo)),
  );
}

export const discardFile: RepoKey = async (host, { status, file }) =>
  file
    ? removeFile(host, status, file, planDiscard)
    : host.activity.say("Select a file in Status to discard its changes");

export const deleteSelected: RepoKey = async (host, { status, pane, file, branch, stash }) => {
  const { analyzer, store, config } = host.workspace;
  const { repo } = status;
  if (file) return removeFile(host, status, file, planFileDeletion);
  if (stash && pane !== "log")
    return remove(host, status, () => analyzer.read(repo, (reader) => planStashDeletion(reader, stash.commit)));
  if (branch && pane === "branches")
    return remove(host, status, () => analyzer.read(repo, (reader) => planBranchDeletion(reader, branch)));
  if (pane !== "repos") return host.activity.say("Select a file, a branch, a stash or a repo to delete it");
  host.activity.say("Checking what exists only here…");
  await remove(host, status, () => planRepoDeletion(repo, [...store], config));

  if (!store.get(status.gitDir)) await afterMove(host, status.path);
};

export const ignoreRepo: RepoKey = async (host, { status }) => {
  const { workspace } = host;
  const family = [...workspace.store].filter(({ repo }) => repo.commonDir === status.repo.commonDir);
  const body = [
    [span("These worktrees share one config, so all of them will be ignored:")],
    ...family.map(({ repo }) => [span(`  ${workspace.nameOf(repo)}`)]),
  ];
  if (family.length > 1 && !status.hidden && !(await confirm(host, { title: "Ignore", body }, "ignore them"))) return;
  await change(host, status, () => toggleIgnore(status));
};

/** Undoes the newest entry. If that cannot be done, the older ones are offered, so that it does not block them. */
export async function undoLast(host: Host): Promise<void> {
  const { workspace, activity } = host;
  const { entries, faults } = await readJournal();
  for (const text of faults) activity.keep({ tone: "warning", text });
  let entry = entries.shift();
  if (!entry) return activity.say("There is nothing to undo");
  const describe = ({ time, repo, summary }: Entry): Line => [
    span(`${ago(time)}  `, "muted"),
    span(`${workspace.nameOf(repo)}: ${summary}`),
  ];
  while (entry) {
    const chosen: Entry = entry;
    try {
      const outcome = await undo(workspace.analyzer, chosen);
      const known = workspace.store.get(chosen.repo.gitDir);
      await (known ? workspace.refresh(known.repo) : afterMove(host, chosen.repo.workTree));
      return report(host, workspace.nameOf(chosen.repo), outcome);
    } catch (error) {
      activity.fail(error, workspace.nameOf(chosen.repo));
      await showText(host, { title: "Not undone", body: [describe(chosen), [span(messageOf(error), "danger")]] });
      const others = entries.filter(({ id }) => id !== chosen.id);
      entry =
        others.length > 0 ? await pick(host, "Undo an earlier one instead?", others, describe, "undo") : undefined;
    }
  }
}
