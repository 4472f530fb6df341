import type { Binding } from "./common.js";

export const TRIAGE_KEYS = [
  { action: "nextPane", keys: ["tab"], help: "next pane", hint: "pane" },
  { action: "previousPane", keys: ["shift+tab"], help: "previous pane" },
  { action: "zoom", keys: ["enter"], help: "zoom the pane, or restore it", hint: "zoom" },
  { action: "back", keys: ["escape"], help: "leave zoom, else clear the search or the selected file", hint: "back" },
  {
    action: "otherTab",
    keys: ["space", "left", "right"],
    help: "switch between Worktree and Staged, or Commits and Activity",
    hint: "switch",
  },
  { action: "panLeft", keys: ["<"], help: "scroll the diff left" },
  { action: "panRight", keys: [">"], help: "scroll the diff right" },
  { action: "stage", keys: ["a"], help: "stage the selected file", hint: "stage" },
  { action: "unstage", keys: ["r"], help: "unstage the selected file", hint: "unstage" },
  { action: "edit", keys: ["e"], help: "open the repo in the editor", hint: "edit" },
  { action: "why", keys: ["w"], help: "why the repo is listed", hint: "why" },
  { action: "rescan", keys: ["s"], help: "scan again", hint: "rescan" },
  { action: "find", keys: ["/"], help: "find a repo by name, branch or reason", hint: "find" },
  { action: "filter", keys: ["f"], help: "filter: listed, at risk, all", hint: "filter" },
  { action: "sort", keys: ["S"], help: "sort: path, severity, last activity", hint: "sort" },
] as const satisfies Binding[];

export type TriageAction = (typeof TRIAGE_KEYS)[number]["action"];
