import { basename } from "node:path";
import { splitWords } from "../config/fields.js";
import type { Config } from "../config/schema.js";
import { expand } from "../system/paths.js";
import { findProgram } from "../system/programs.js";
import { fillTemplate } from "./templates.js";

/** Editors that open a window of their own. Any other gets the terminal, unless `edit.terminal` says otherwise. */
const WINDOWED = new Set([
  ...[
    "code",
    "code-insiders",
    "code-oss",
    "codium",
    "cursor",
    "windsurf",
    "zed",
    "zeditor",
    "subl",
    "sublime_text",
    "atom",
    "pulsar",
  ],
  ...[
    "idea",
    "pycharm",
    "webstorm",
    "goland",
    "clion",
    "rubymine",
    "phpstorm",
    "rider",
    "rustrover",
    "fleet",
    "studio",
  ],
  ...[
    "gvim",
    "mvim",
    "neovide",
    "gedit",
    "gnome-text-editor",
    "kate",
    "kwrite",
    "geany",
    "mousepad",
    "xed",
    "mate",
    "bbedit",
    "nova",
  ],
  ...["open", "xdg-open", "explorer", "notepad", "smerge", "gitk", "gitg"],
]);

/** What opens `folder` in the user's editor. */
export function editorCommand(
  { command, terminal }: Config["edit"],
  folder: string,
): { argv: string[]; windowed: boolean } {
  const fallback = (): string[] =>
    findProgram("code") ? ["code"] : splitWords(process.env.VISUAL || process.env.EDITOR || "");
  const words = command.length > 0 ? command : fallback();
  const [program] = words;
  if (program === undefined) throw new Error("no editor found: set edit.command in the config, or $VISUAL or $EDITOR");
  const template = words.some((word) => word.includes("{repo}")) ? words : [...words, "{repo}"];
  const argv = fillTemplate(template, { repo: folder });
  const name = basename(expand(program)).replace(/\.(exe|cmd|sh)$/, "");
  return { argv, windowed: terminal === undefined ? WINDOWED.has(name) : !terminal };
}
