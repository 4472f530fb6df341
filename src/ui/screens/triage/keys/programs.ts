import { join } from "node:path";
import { runDetached, runInTerminal } from "../../../../actions/programs.js";
import { fillTemplate } from "../../../../actions/templates.js";
import type { Config } from "../../../../config/schema.js";
import { copy, openEditor, openShell } from "../../../programs.js";
import type { RepoKey } from "./repo-key.js";

export const edit: RepoKey = (host, { status: { path, repo } }) =>
  openEditor(host, path, host.workspace.nameOf(repo)).finally(() => host.workspace.refresh(repo));

export const shell: RepoKey = (host, { status: { path, repo } }) =>
  openShell(host, path, host.workspace.nameOf(repo)).finally(() => host.workspace.refresh(repo));

export const copyPath: RepoKey = (host, { status }) => copy(host, status.path);

/** The key for an entry under `commands:` in the config. */
export function customKey({ command, terminal, description }: Config["commands"][number]): RepoKey {
  return async (host, { status: { path, repo, branch: checkedOut }, file, branch }) => {
    const argv = fillTemplate(command, {
      repo: path,
      file: file && join(path, file.path),
      branch: branch ?? checkedOut ?? undefined,
    });
    const subject = host.workspace.nameOf(repo);
    const running = terminal ? host.handOver(() => runInTerminal(argv, path)) : runDetached(argv, path);
    const ended = running
      .finally(() => host.workspace.refresh(repo))
      .then(
        () =>
          host.activity.record({
            tone: "done",
            subject,
            text: `ran ${description ?? argv[0]}`,
            command: argv.join(" "),
          }),
        (error) => host.activity.fail(error, subject),
      );
    if (terminal) await ended;
  };
}
