import * as vscode from "vscode";
import { headlineOf } from "../cli/views/headline.js";
import { registerCommands } from "./commands.js";
import { provideDocuments } from "./documents.js";
import { VIEWS } from "./manifest.js";
import { attentionTree } from "./rows/attention.js";
import { projectsTree } from "./rows/projects.js";
import { Scan } from "./scan.js";
import { createStatusItem, showHeadline } from "./status-bar.js";
import { TreeView } from "./tree-view.js";

const BATCH_MS = 50;

export function activate({ subscriptions }: vscode.ExtensionContext): void {
  const scan = new Scan();
  const attention = new TreeView(VIEWS.attention);
  const projects = new TreeView(VIEWS.projects);
  const statusItem = createStatusItem();
  let timer: NodeJS.Timeout | undefined;

  function draw(): void {
    timer = undefined;
    const { picture } = scan;
    const headline = headlineOf(picture);
    const listed = picture.state === "scanned" ? picture.summary.listed : 0;
    attention.show(attentionTree(picture), { value: listed, tooltip: headline.sentence });
    projects.show(projectsTree(picture));
    showHeadline(statusItem, headline);
  }

  subscriptions.push(
    { dispose: () => clearTimeout(timer) },
    scan,
    attention,
    projects,
    statusItem,
    provideDocuments(),
    ...registerCommands(scan),
    scan.onChange(() => {
      timer ??= setTimeout(draw, BATCH_MS);
    }),
    // Where the feed has run out of watches, it would only come round to this later.
    vscode.workspace.onDidSaveTextDocument(({ uri }) => uri.scheme === "file" && scan.check(uri.fsPath)),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (["dirtygit.roots", "dirtygit.config"].some((name) => change.affectsConfiguration(name))) scan.restart();
    }),
  );
  scan.restart();
  draw();
}
