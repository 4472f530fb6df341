// The keys that act on the selected repo. Their code is loaded on first use, so that start-up does not pay for it.
import type { Outcome } from "../../../actions/stage.js";
import type { RepoStatus } from "../../../scan/repo-status.js";
import type { Host } from "../../host.js";
import type { Panes } from "./panes.js";

export type RepoKey = (host: Host, panes: Panes, status: RepoStatus) => Promise<void>;

const queues = new WeakMap<Host, Promise<unknown>>();

/** Makes a change, refreshes that repo alone and logs the result. Changes take turns, as they share git's locks. */
export function change(
  host: Host,
  { repo }: RepoStatus,
  work: (status: RepoStatus) => Promise<Outcome>,
): Promise<void> {
  const { workspace, activity } = host;
  const subject = workspace.nameOf(repo);
  const turn = (queues.get(host) ?? Promise.resolve()).then(async () => {
    try {
      const status = workspace.store.get(repo.gitDir);
      if (!status) throw new Error("the repo is no longer there");
      const { summary, command } = await work(status).finally(() => workspace.refresh(repo));
      if (command) activity.record({ tone: "done", subject, text: summary, command });
      else activity.say(summary);
    } catch (error) {
      activity.fail(error, subject);
    }
  });
  queues.set(host, turn);
  return turn;
}

function onSelectedFile(action: "stage" | "unstage"): RepoKey {
  return async (host, panes, status) => {
    const file =
      (panes.focus === "status" || panes.focus === "diff") && !panes.showsStash ? panes.status.selected : undefined;
    if (!file) return host.activity.say(`Select a file in Status to ${action} it`);
    await change(host, status, async (latest) => {
      // An earlier key may have changed the file's state since this one was pressed.
      const current = latest.files.includes(file) ? file : latest.files.find(({ path }) => path === file.path);
      return current
        ? (await import("../../../actions/stage.js"))[action](latest, current)
        : { summary: `${file.path} has no changes` };
    });
  };
}

export const REPO_KEYS = {
  stage: onSelectedFile("stage"),
  unstage: onSelectedFile("unstage"),
  why: async (host, _, status) => (await import("./why.js")).showWhy(host, status),
  async edit(host, _, { path, repo }) {
    const { openEditor } = await import("../../open-editor.js");
    await openEditor(host, path, host.workspace.nameOf(repo)).finally(() => host.workspace.refresh(repo));
  },
} satisfies Record<string, RepoKey>;
