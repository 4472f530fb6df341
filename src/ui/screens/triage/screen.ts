import type { Host, Screen } from "../../host.js";
import { TRIAGE_KEYS, type TriageAction } from "../../keys/triage.js";
import { contains, inner, type PlacedBox } from "../../kit/box.js";
import { find } from "../../kit/dialogs.js";
import { type Mouse, wheelStep } from "../../terminal/input.js";
import { customBindings } from "./custom-keys.js";
import { REPO_KEYS } from "./keys/index.js";
import { arrange, defaultSplits, grabBorder, type Layout, PANES, type PaneName, type Splits } from "./layout.js";
import { Panes } from "./panes.js";
import { progressBox } from "./progress-box.js";

const HINTS: Record<PaneName, TriageAction[]> = {
  repos: [
    "remedies",
    "nextPane",
    "stageAll",
    "commit",
    "push",
    "edit",
    "why",
    "find",
    "filter",
    "fetch",
    "pull",
    "snooze",
    "verify",
    "mark",
    "delete",
    "ignore",
    "shell",
    "rescan",
  ],
  status: [
    "stage",
    "unstage",
    "commit",
    "remedies",
    "discard",
    "otherTab",
    "stageAll",
    "push",
    "delete",
    "undo",
    "zoom",
    "back",
  ],
  branches: ["remedies", "push", "pull", "fetch", "delete", "undo", "nextPane", "zoom"],
  diff: ["nextHunk", "stageHunk", "unstageHunk", "otherTab", "zoom", "commit", "stage", "unstage"],
  log: ["otherTab", "zoom", "nextPane"],
};

type ViewAction = Exclude<TriageAction, keyof typeof REPO_KEYS>;

/** The keys that need no repo to be selected. */
function viewKeys(host: Host, panes: Panes): Record<ViewAction, () => void | Promise<void>> {
  const { repos, status, diff, log } = panes;
  const turn = (by: number): void => {
    panes.focus = PANES.at((PANES.indexOf(panes.focus) + by) % PANES.length) ?? "repos";
  };
  return {
    nextPane: () => turn(1),
    previousPane: () => turn(-1),
    zoom() {
      panes.zoomed = !panes.zoomed;
    },
    back() {
      if (panes.zoomed) panes.zoomed = false;
      else if (repos.query) repos.query = "";
      else status.clearSelection();
    },
    otherTab() {
      if (panes.focus === "log") log.tab = log.tab === "Commits" ? "Activity" : "Commits";
      else diff.side = diff.otherSide;
    },
    panLeft: () => diff.pan(-1),
    panRight: () => diff.pan(1),
    previousHunk: () => diff.moveHunk(-1),
    nextHunk: () => diff.moveHunk(1),
    mark: () => repos.toggleMark(),
    markAll: () => repos.toggleAllMarks(),
    undo: async () => (await import("./keys/clean-up.js")).undoLast(host),
    rescan: () => void host.workspace.rescan(),
    find() {
      panes.focus = "repos";
      return find(host, repos);
    },
    filter: () => host.activity.say(`Filter: ${repos.nextFilter()}`),
    sort: () => host.activity.say(`Sort: ${repos.nextSort()}`),
  };
}

export function createTriage(host: Host): Screen {
  const panes = new Panes(host);
  const view = viewKeys(host, panes);
  const custom = customBindings(host);
  /** Set once the user has dragged a border. */
  let dragged: Splits | undefined;
  let splits = defaultSplits({ width: 0, height: 0 }, "repos", 0);
  let layout: Layout = { panes: new Map() };
  let dragTo: ReturnType<typeof grabBorder>;

  /** Several keys can arrive between two repaints, and each must see what the one before it selected. */
  function beforeInput(): void {
    panes.repos.settle();
    panes.sync();
  }

  function mouse(event: Mouse): void {
    beforeInput();
    if (event.action === "drag") dragged = dragTo?.(event) ?? dragged;
    const [name, rect] = [...layout.panes].find(([, candidate]) => contains(candidate, event)) ?? [];
    if (!name || !rect) return;
    if (wheelStep(event) !== 0) panes[name].step(wheelStep(event));
    if (event.action !== "press") return;
    dragTo = grabBorder(layout, splits, event);
    if (dragTo) return;
    panes.focus = name;
    const pane = panes[name];
    if ("click" in pane) pane.click(event.y - rect.y - 1);
  }

  return {
    bindings: [...TRIAGE_KEYS, ...custom],
    hints: () => HINTS[panes.focus],
    mouse,
    enter(gitDir) {
      if (gitDir === undefined) return;
      panes.focus = "repos";
      panes.repos.reveal(gitDir);
    },
    leave: () => host.follow(undefined),
    move(motion) {
      beforeInput();
      panes[panes.focus].move(motion);
    },
    act(action) {
      beforeInput();
      if (action in view) return view[action as ViewAction]();
      const selection = panes.selection();
      if (!selection) return host.activity.say("No repo is selected");
      const load =
        custom.find((binding) => binding.action === action)?.load ?? REPO_KEYS[action as keyof typeof REPO_KEYS];
      return load()
        .then((key) => key(host, selection))
        .catch((error) => host.activity.fail(error, host.workspace.nameOf(selection.status.repo)));
    },
    draw(size) {
      panes.sync();
      host.follow(panes.repos.selected?.gitDir);
      const { progress } = host.workspace;
      splits = dragged ?? defaultSplits(size, panes.focus, panes.repos.mostRows);
      layout = arrange(size, splits, panes.zoomed ? panes.focus : undefined, progress !== undefined);
      const boxes = [...layout.panes].map(
        ([name, rect]): PlacedBox => ({
          rect,
          box: { ...panes[name].draw(inner(rect)), focused: name === panes.focus },
        }),
      );
      if (progress && layout.progress)
        boxes.push({ rect: layout.progress, box: progressBox(progress, inner(layout.progress)) });
      return boxes;
    },
  };
}
