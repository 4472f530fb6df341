import { isStaged } from "../../../../git/changes/porcelain.js";
import { commit, editedMessage, preparedMessage } from "../../../../git/write/commit.js";
import type { RepoStatus } from "../../../../scan/repo-status.js";
import { count } from "../../../../text/words.js";
import type { Host } from "../../../host.js";
import { ask, keyHints, showText, textDialog } from "../../../kit/dialogs.js";
import { span } from "../../../kit/line.js";
import { outputOf } from "./output.js";
import { change, freshStatus, type RepoKey } from "./repo-key.js";

const NAMED_FILES = 6;

/** The messages of commits that were cancelled or failed, by git dir. */
const drafts = new Map<string, string>();

/** A dialog that only Esc and Enter close, since the message may be on its way and must not run as keys. */
function refuse(host: Host, why: string): Promise<void> {
  const content = { title: "Commit", body: [[span(why)]], footer: keyHints([["Esc", "close"]]) };
  return host.open<void>((close) =>
    textDialog(
      () => content,
      ({ key }) => (key === "escape" || key === "enter" ? close() : undefined),
    ),
  );
}

const whatAndWhere = ({ branch, files }: RepoStatus): string =>
  JSON.stringify([branch, files.filter(isStaged).map(({ path, staged }) => [path, staged])]);

export const commitStaged: RepoKey = async (host, selection) => {
  const status = await freshStatus(host, selection.status);
  const { repo, gitDir } = status;
  const staged = status.files.filter(isStaged);
  if (status.conflicted > 0) return refuse(host, "Resolve the conflicts and stage them before you commit.");
  if (staged.length === 0 && status.operation !== "merge")
    return refuse(host, "Nothing is staged: a stages a file, and A all of them.");

  const [initial, ...rest] = (drafts.get(gitDir) ?? preparedMessage(repo) ?? "").split("\n");
  const { key, text } = await ask(host, {
    title: `Commit ${count(staged.length, "file")} to ${status.branch ?? "the detached HEAD"} in ${host.workspace.nameOf(repo)}`,
    body: [
      ...staged.slice(0, NAMED_FILES).map((file) => [span(`${file.staged} `, "good"), span(file.path)]),
      ...(staged.length > NAMED_FILES ? [[span(`and ${staged.length - NAMED_FILES} more`, "muted")]] : []),
      [span(rest.length > 0 ? `The message has ${count(rest.length, "more line")}.` : "", "muted")],
    ],
    initial,
    endings: [
      ["enter", "Enter", "commit"],
      ["ctrl+o", "Ctrl+O", "continue in the editor"],
    ],
  });
  const message = [text, ...rest].join("\n");
  if (message.trim()) drafts.set(gitDir, message);
  else drafts.delete(gitDir);
  if (key === "escape") return;
  const inEditor = key === "ctrl+o";
  if (!inEditor && !text.trim()) return host.activity.say("Nothing was committed: the message is empty");

  if (whatAndWhere(await freshStatus(host, status)) !== whatAndWhere(status)) {
    host.activity.say("Not committed yet: what is staged changed while you were typing");
    return commitStaged(host, selection);
  }

  const started = Date.now();
  try {
    await change(host, status, async () => {
      const id = await host.handOver(() => commit(repo, message, inEditor));
      return { summary: `committed ${id}`, command: inEditor ? "git commit --edit" : `git commit --message=${text}` };
    });
    drafts.delete(gitDir);
  } catch (error) {
    drafts.set(gitDir, (inEditor && editedMessage(repo, started)) || message);
    showText(host, {
      title: "The commit failed",
      body: [...outputOf(error), [], [span("The message is kept: press c to try again.", "muted")]],
    });
    throw error;
  }
};
