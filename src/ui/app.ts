import { describeTargets } from "../scan/find/targets.js";
import { Watcher } from "../scan/live/watcher.js";
import type { Workspace } from "../scan/live/workspace.js";
import { ActivityLog } from "./activity.js";
import { bottomBar, HELP_INDENT, helpLines, screenAt, topBar } from "./bars.js";
import { isTooSmall, layersOf, roomIn, tooSmallNotice } from "./frame.js";
import type { Dialog, Host, Screen, ScreenName } from "./host.js";
import { bindingFor, GLOBAL_KEYS, motionFor } from "./keys/common.js";
import type { Layer, Size } from "./kit/box.js";
import { showText } from "./kit/dialogs.js";
import { EDITS } from "./kit/text-edits.js";
import { BARE_ESCAPE, type Input, type Keystroke, type Mouse } from "./terminal/input.js";
import { Terminal } from "./terminal/terminal.js";

/** The least time between two repaints that no key asked for. */
const FRAME_MS = 60;
const CLOCK_MS = 30_000;
/** How long Ctrl+C waits for the dialog that the keys before it were typed into. */
const INTERRUPT_MS = 1500;

const isInterrupt = (input: Input): boolean => input.kind === "key" && input.key === "ctrl+c";

interface Queued {
  input: Input;
  arrivedAt: number;
}

export type ScreenLoaders = Record<ScreenName, (host: Host) => Promise<Screen>>;

/** Routes input to the dialog or screen on top, and paints them. */
export class App implements Host {
  readonly activity = new ActivityLog(() => this.repaint());
  readonly #terminal = new Terminal({
    receive: (inputs) => this.#receive(inputs),
    suspectEscape: (isSuspected) => this.#setDialogAside(isSuspected),
    repaint: () => this.#paint(),
  });
  readonly #screens = new Map<ScreenName, Screen>();
  readonly #dialogs: Dialog[] = [];
  readonly #where: string;
  readonly #watcher: Watcher;
  readonly #queue: Queued[] = [];
  pressedAt = 0;
  /** The dialog that Esc has probably closed. */
  #setAside: Dialog | undefined;
  #active: { name: ScreenName; screen: Screen } | undefined;
  /** The action that has neither ended nor opened a dialog yet. */
  #busyWith: Promise<void> | undefined;
  #action: Promise<void> = Promise.resolve();
  #paintedAt = Number.NEGATIVE_INFINITY;
  #paintTimer: NodeJS.Timeout | undefined;

  constructor(
    readonly workspace: Workspace,
    private readonly loaders: ScreenLoaders,
  ) {
    this.#watcher = new Watcher(workspace);
    this.#where = describeTargets(workspace.targets);
    workspace.subscribe(() => this.repaint());
  }

  async start(name: ScreenName): Promise<void> {
    await this.show(name);
    await this.#terminal.start();
    // Ages move on even when nothing happens.
    setInterval(() => this.repaint(), CLOCK_MS);
  }

  repaint(): void {
    this.#paintTimer ??= setTimeout(() => this.#paint(), Math.max(0, this.#paintedAt + FRAME_MS - performance.now()));
  }

  open<T>(create: (close: (result: T) => void) => Dialog): Promise<T> {
    return new Promise((resolve) => {
      const dialog = create((result) => {
        if (this.#dialogs.includes(dialog)) this.#dialogs.splice(this.#dialogs.indexOf(dialog), 1);
        this.repaint();
        resolve(result);
      });
      this.#dialogs.push(dialog);
      this.#release();
    });
  }

  follow(gitDir: string | undefined): void {
    this.#watcher.follow(gitDir);
  }

  handOver<T>(work: () => Promise<T>): Promise<T> {
    return this.#terminal.handOver(work);
  }

  async show(name: ScreenName, gitDir?: string): Promise<void> {
    const screen = this.#screens.get(name) ?? (await this.loaders[name](this));
    this.#screens.set(name, screen);
    this.#active?.screen.leave?.();
    this.#active = { name, screen };
    screen.enter?.(gitDir);
  }

  #release(): void {
    this.#busyWith = undefined;
    setImmediate(() => this.#receive([]));
  }

  #setDialogAside(isAside: boolean): boolean {
    const dialog = this.#dialogs.at(-1);
    if (!dialog?.takesText) return false;
    this.#setAside = isAside ? dialog : undefined;
    dialog.onSetAside?.(isAside);
    this.#paint();
    return true;
  }

  /** Keys that are typed ahead wait their turn: the message after `c` must not run as commands. */
  #receive(inputs: Input[]): void {
    const arrivedAt = performance.now();
    if (inputs.length > 0) this.workspace.inputAt = arrivedAt;
    for (const input of inputs) this.#queue.push({ input, arrivedAt });
    while (!this.#busyWith && this.#active) {
      const next = this.#queue.shift();
      if (!next) break;
      const meant = this.#escapeAndKey(next.input, this.#active.screen);
      this.pressedAt = next.arrivedAt;
      if (meant) this.#queue.unshift({ ...next, input: meant });
      this.#handle(meant ? BARE_ESCAPE : next.input, this.#active.name, this.#active.screen);
    }
    const interrupt = this.#queue.find((queued) => queued.arrivedAt === arrivedAt && isInterrupt(queued.input));
    if (interrupt) this.#quitIfStuck(interrupt);
    this.#paint();
  }

  /**
   * Only text fields have a use for Alt. Elsewhere it is more likely Esc and a key that a slow link has joined, and this
   * is that key. With no dialog for the Esc to close, that is too little ground for running a screen's command.
   */
  #escapeAndKey(input: Input, screen: Screen): Keystroke | undefined {
    const dialog = this.#dialogs.at(-1);
    if (input.kind !== "key" || !input.afterEscape || dialog?.takesText || EDITS.has(input.key)) return undefined;
    const { key, text } = input.afterEscape;
    const isCommand = text !== undefined && bindingFor(screen.bindings, key) !== undefined;
    return dialog || !isCommand ? input.afterEscape : undefined;
  }

  /** Ctrl+C ends the program in the middle of an action too, unless a dialog opens to take it. */
  #quitIfStuck(interrupt: Queued): void {
    if (this.#queue[0] === interrupt) process.exit(0);
    setTimeout(() => this.#queue.includes(interrupt) && process.exit(0), INTERRUPT_MS);
  }

  #handle(input: Input, name: ScreenName, screen: Screen): void {
    const hadDialog = this.#dialogs.length > 0;
    try {
      const work = input.kind === "key" ? this.#press(input, name, screen) : this.#point(input, name, screen);
      if (work) this.#action = work.catch((error) => this.activity.fail(error));
      // An action that has had its answer goes on, and may ask again.
      if (work || hadDialog) this.#waitFor(this.#action);
    } catch (error) {
      this.activity.fail(error);
    }
  }

  #waitFor(action: Promise<void>): void {
    if (this.#dialogs.length > 0) return;
    this.#busyWith = action;
    action.then(() => this.#busyWith === action && this.#release());
  }

  #press(stroke: Keystroke, name: ScreenName, screen: Screen): void | Promise<void> {
    const dialog = this.#dialogs.at(-1);
    const global = bindingFor(GLOBAL_KEYS, stroke.key)?.action;
    if (isTooSmall(this.#terminal.size) && global !== "quit") return;
    if (dialog && isInterrupt(stroke)) return dialog.press({ kind: "key", key: "escape" });
    if (dialog && !(global && stroke.key.startsWith("ctrl+"))) return dialog.press(stroke);
    this.activity.latest = undefined;
    if (global === "quit") process.exit(0);
    if (global === "suspend") return this.#terminal.suspend();
    if (global === "redraw") return this.#terminal.redraw();
    if (global === "help")
      return showText(this, { title: "Help", body: helpLines(name, screen), hang: HELP_INDENT }, ["?", "h"]);
    if (global) return global === name ? undefined : this.show(global);
    const motion = motionFor(stroke.key);
    if (motion) return screen.move(motion);
    const binding = bindingFor(screen.bindings, stroke.key);
    return binding && screen.act(binding.action);
  }

  #point(event: Mouse, name: ScreenName, screen: Screen): void | Promise<void> {
    const dialog = this.#dialogs.at(-1);
    if (isTooSmall(this.#terminal.size)) return;
    if (dialog)
      return event.action.startsWith("wheel") ? dialog.move?.(event.action === "wheelUp" ? "up" : "down") : undefined;
    const clicked = event.action === "press" && event.y === 0 && screenAt(name, this.#terminal.size.width, event.x);
    return clicked && clicked !== name ? this.show(clicked) : screen.mouse({ ...event, y: event.y - 1 });
  }

  #paint(): void {
    clearTimeout(this.#paintTimer);
    this.#paintTimer = undefined;
    const active = this.#active;
    if (active) this.#terminal.paint((size) => this.#layers(active.name, active.screen, size));
    this.#paintedAt = performance.now();
  }

  #layers(name: ScreenName, screen: Screen, size: Size): Layer[] {
    if (isTooSmall(size)) return [tooSmallNotice(size)];
    const dialog = this.#dialogs.findLast((one) => one !== this.#setAside);
    const frame = {
      top: topBar(name, this.workspace, this.#where, size.width),
      panes: screen.draw(roomIn(size)),
      dialog: dialog?.draw?.(roomIn(size)),
      bottom: dialog?.bar?.(size.width) ?? bottomBar(dialog ? undefined : screen, this.activity.latest, size.width),
    };
    return layersOf(frame, size);
  }
}
