import { writeSync } from "node:fs";
import { divertSignals } from "../../system/signals.js";
import { isNarrow } from "../../text/width.js";
import type { Size } from "../kit/box.js";
import type { Line } from "../kit/line.js";
import { styleCodes } from "../theme.js";
import { decodeInput, type Input } from "./input.js";

// The alternate screen, no cursor, no wrapping, mouse drags in the SGR form, and marked pastes.
const ENTER = "\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[?1002h\x1b[?1006h\x1b[?2004h";
const LEAVE = "\x1b[0m\x1b[H\x1b[2J\x1b[?2004l\x1b[?1006l\x1b[?1002l\x1b[?7h\x1b[?1049l\x1b[?25h";
/** How long the rest of an escape sequence may take to arrive. */
const ESCAPE_MS = 25;

function encode(line: Line): string {
  let column = 1;
  let encoded = "";
  for (const { text, width, styles } of line) {
    const codes = styleCodes(styles);
    column += width;
    // Terminals disagree on how wide some characters are, so the cursor is put right after any that may differ.
    const body = isNarrow(text) ? text : `\x1b[${width}X${text}\x1b[${column}G`;
    encoded += codes ? `${codes}${body}\x1b[0m` : body;
  }
  return encoded;
}

/** Owns the terminal's modes, and gives them back however the program ends. */
export class Terminal {
  #active = false;
  #painted: string[] = [];
  #pending = "";
  #escapeTimer: NodeJS.Timeout | undefined;
  readonly #onStop = (): void => this.suspend();

  constructor(
    private readonly onInput: (inputs: Input[]) => void,
    private readonly onDamage: () => void,
  ) {}

  get size(): Size {
    return { width: process.stdout.columns || 80, height: process.stdout.rows || 24 };
  }

  start(): void {
    process.on("exit", () => this.#leave());
    process.stdout.on("resize", () => this.redraw());
    process.stdin.setEncoding("utf8").on("data", (text: string) => this.#receive(text, false));
    for (const event of ["end", "error"]) process.stdin.on(event, () => process.exit(129));
    this.#enter();
  }

  /** Writes the lines that differ from the last frame. */
  paint(frame: Line[]): void {
    if (!this.#active) return;
    const lines = frame.map(encode);
    const changes = lines.map((line, row) => (line === this.#painted[row] ? "" : `\x1b[${row + 1}H${line}`)).join("");
    if (changes) process.stdout.write(this.#painted.length > 0 ? changes : `\x1b[0m\x1b[2J${changes}`);
    this.#painted = lines;
  }

  redraw(): void {
    this.#painted = [];
    this.onDamage();
  }

  /** Lends the terminal to another program. Ctrl+C is then meant for that program. */
  async handOver<T>(work: () => Promise<T>): Promise<T> {
    this.#leave();
    try {
      return await divertSignals((signal) => signal === "SIGINT" || signal === "SIGQUIT", work);
    } finally {
      this.#enter();
    }
  }

  /** Stops the whole job, as Ctrl+Z does outside raw mode, and returns when the shell continues it. */
  suspend(): void {
    if (process.platform === "win32") return;
    this.#leave();
    process.kill(0, "SIGTSTP");
    this.#enter();
  }

  #enter(): void {
    this.#active = true;
    process.stdin.setRawMode(true).resume();
    process.on("SIGTSTP", this.#onStop);
    process.stdout.write(ENTER);
    // A resize is signalled only to the job in the foreground, so one may have been missed.
    if (process.platform !== "win32") process.kill(process.pid, "SIGWINCH");
    this.redraw();
  }

  #leave(): void {
    if (!this.#active) return;
    this.#active = false;
    process.off("SIGTSTP", this.#onStop);
    try {
      writeSync(1, LEAVE);
      process.stdin.setRawMode(false).pause();
    } catch {
      // The terminal has gone.
    }
  }

  #receive(text: string, final: boolean): void {
    clearTimeout(this.#escapeTimer);
    const { inputs, rest } = decodeInput(this.#pending + text, final);
    this.#pending = rest;
    if (rest && !final) this.#escapeTimer = setTimeout(() => this.#receive("", true), ESCAPE_MS);
    if (inputs.length > 0) this.onInput(inputs);
  }
}
