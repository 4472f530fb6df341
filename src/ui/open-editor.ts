import { editorCommand } from "../actions/editor.js";
import { runDetached, runInTerminal } from "../actions/programs.js";
import type { Host } from "./host.js";

/** Resolves when a terminal editor has ended, or a windowed one has been started. */
export async function openEditor(host: Host, folder: string, subject: string): Promise<void> {
  const { argv, windowed } = editorCommand(host.workspace.config.edit, folder);
  if (windowed) runDetached(argv, folder).catch((error) => host.activity.fail(error, subject));
  else await host.handOver(() => runInTerminal(argv, folder));
  host.activity.record({ tone: "done", subject, text: `opened in ${argv[0]}`, command: argv.join(" ") });
}
