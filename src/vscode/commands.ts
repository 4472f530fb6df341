import { existsSync } from "node:fs";
import { homedir } from "node:os";
import * as vscode from "vscode";
import { placeArguments, triageArguments } from "../cli/views/command-line.js";
import { addressOf } from "../cli/views/picture.js";
import { configPlaces } from "../config/load.js";
import { messageOf } from "../system/errors.js";
import { withTilde } from "../system/paths.js";
import { RAW_BYTE } from "../text/bytes.js";
import { showDiff, showDocument } from "./documents.js";
import { COMMANDS, type CommandName, commandId } from "./manifest.js";
import { pickPort, pickProject, pickScript } from "./picks.js";
import { runInTerminal, runQuietly } from "./program.js";
import type { Place, Row } from "./rows/row.js";
import type { Scan } from "./scan.js";
import { configSetting, placesInSettings, settings } from "./settings.js";
import { withoutLinks } from "./text.js";

/** From the palette or a key there is no row. */
type Handler = (row: Partial<Row>, scan: Scan) => unknown;

const prefersNewWindow = (): boolean => settings().get("openIn") === "newWindow";

function forEditor(path: string): string {
  if (RAW_BYTE.test(path)) throw new Error(`The editor takes only UTF-8 names, and ${path} is not one`);
  return path;
}

async function openFolder(place: Place | undefined, inNewWindow: boolean): Promise<void> {
  if (!place) return;
  const where = inNewWindow ? { forceNewWindow: true } : { forceReuseWindow: true };
  await vscode.commands.executeCommand("vscode.openFolder", vscode.Uri.file(forEditor(place.path)), where);
}

async function runScript({ place, script }: Partial<Row>, scan: Scan): Promise<void> {
  const { project } = place ?? (await pickProject(scan.settled(), ({ scripts }) => scripts.length > 0)) ?? {};
  const name = project && (script ?? (await pickScript(project)));
  if (!project || name === undefined) return;
  // With the project as the only root, there is nothing else to walk.
  const places = placeArguments({ config: configSetting(), root: [project.path], depth: 1 });
  const request = { args: ["run", ...places, project.path, name], folder: project.path, staysOpen: true };
  runInTerminal(`${project.name}: ${name}`, request, vscode.TerminalLocation.Panel);
}

/** Among the editors, since its panes need the room. */
function openTriage(name: string, args: string[]): void {
  runInTerminal(name, { args, staysOpen: false }, vscode.TerminalLocation.Editor);
}

async function openPort({ place, port }: Partial<Row>): Promise<void> {
  const chosen = port ?? (place?.project && (await pickPort(place.project)));
  if (chosen !== undefined) await vscode.env.openExternal(vscode.Uri.parse(addressOf(chosen)));
}

async function snooze({ place }: Partial<Row>, scan: Scan, ...flags: string[]): Promise<void> {
  if (!place?.repo) return;
  const { separate, gitDir, path } = place.repo;
  await runQuietly(["snooze", ...placeArguments({ config: configSetting() }), ...flags, separate ? gitDir : path]);
  scan.check(path);
}

async function chooseFolders(): Promise<void> {
  const folders = await vscode.window.showOpenDialog({
    title: "Folders that hold your repos",
    openLabel: "Scan",
    defaultUri: vscode.Uri.file(homedir()),
    canSelectFiles: false,
    canSelectFolders: true,
    canSelectMany: true,
  });
  const roots = folders?.map(({ fsPath }) => withTilde(fsPath));
  if (roots) await settings().update("roots", roots, vscode.ConfigurationTarget.Global);
}

async function openConfig(): Promise<void> {
  const path = configSetting() ?? configPlaces().find((place) => existsSync(place)) ?? configPlaces()[0];
  const file = vscode.Uri.file(path);
  await vscode.window.showTextDocument(existsSync(path) ? file : file.with({ scheme: "untitled" }));
}

const HANDLERS: Record<CommandName, Handler> = {
  open: ({ place }) => openFolder(place, prefersNewWindow()),
  openHere: ({ place }) => openFolder(place, false),
  openInNewWindow: ({ place }) => openFolder(place, true),
  goToProject: async (_, scan) => openFolder(await pickProject(scan.settled()), prefersNewWindow()),
  openDiff: ({ place, subject }) => place?.repo && subject?.kind === "patch" && showDiff(place.repo, subject.file),
  show: ({ place, subject }) => place?.repo && subject && showDocument(place.repo, subject),
  runScript,
  openPort,
  triage: ({ place }) =>
    place?.repo && openTriage(`Triage: ${place.name}`, triageArguments(place.repo, configSetting())),
  triageAll: () => openTriage("Triage", placeArguments(placesInSettings())),
  snooze: (row, scan) => snooze(row, scan),
  wake: (row, scan) => snooze(row, scan, "--wake"),
  copyPath: ({ place, path = place?.path }) => path && vscode.env.clipboard.writeText(forEditor(path)),
  rescan: (_, scan) => scan.restart(),
  chooseFolders,
  openConfig,
  openSettings: () => vscode.commands.executeCommand("workbench.action.openSettings", "dirtygit."),
  getGit: () => vscode.env.openExternal(vscode.Uri.parse("https://git-scm.com/downloads")),
};

export function registerCommands(scan: Scan): vscode.Disposable[] {
  async function execute(name: CommandName, row: Row | undefined): Promise<void> {
    try {
      // The manifest only greys the command out, and a key or another extension can still call it.
      if (COMMANDS[name].needsTrust && !vscode.workspace.isTrusted)
        throw new Error("Nothing is run in Restricted Mode. Trust this workspace first.");
      await HANDLERS[name](row ?? {}, scan);
    } catch (error) {
      vscode.window.showErrorMessage(withoutLinks(messageOf(error)));
    }
  }
  const names = Object.keys(HANDLERS) as CommandName[];
  return names.map((name) => vscode.commands.registerCommand(commandId(name), (row?: Row) => execute(name, row)));
}
