import { type Diff, hasChangesOn, readDiff, readStashDiff, type Side } from "../../../git/changes/diff.js";
import { type Hunk, hunkAt } from "../../../git/changes/hunks.js";
import type { FileStatus } from "../../../git/changes/porcelain.js";
import type { Stash } from "../../../git/history/reflog.js";
import type { Reader } from "../../../git/run/reader.js";
import type { RepoStatus } from "../../../scan/repo-status.js";
import type { Host } from "../../host.js";
import type { Motion } from "../../keys/common.js";
import { type Box, placeholder, type Size, tabs } from "../../kit/box.js";
import { Scroll } from "../../kit/cursor.js";
import { Latest } from "../../kit/latest.js";
import { joined, span } from "../../kit/line.js";
import { type DiffRow, diffRows, drawDiffRow } from "./diff-lines.js";
import type { Pane } from "./pane.js";

/** A stash, else a file, else the whole repo. */
export interface DiffSubject {
  status: RepoStatus;
  file?: FileStatus;
  stash?: Stash;
}

interface Loaded extends Diff {
  rows: DiffRow[];
  /** The row of each hunk's `@@` line. */
  hunks: number[];
}

const SIDE_NAMES: Record<Side, string> = { worktree: "Worktree", staged: "Staged" };
const PAN_STEP = 20;

export class DiffPane implements Pane {
  side: Side = "worktree";
  marksHunk = false;
  readonly #scroll = new Scroll();
  readonly #diff: Latest<Loaded>;
  #subject: DiffSubject | undefined;
  #shownKey = "";
  #pan = 0;
  /** What the last repaint showed, which is all that a key may act on. */
  #drawn: { key: string; diff: Loaded } | undefined;
  #hunk = 0;

  constructor(private readonly host: Host) {
    this.#diff = new Latest(() => host.repaint());
  }

  get otherSide(): Side {
    return this.side === "worktree" ? "staged" : "worktree";
  }

  show(subject: DiffSubject | undefined): void {
    this.#subject = subject;
  }

  move(motion: Motion): void {
    this.#scroll.move(motion);
  }

  step(by: number): void {
    this.#scroll.step(by * 3);
  }

  get hunk(): Hunk | undefined {
    const diff = this.#drawn?.key === this.#key ? this.#drawn.diff : undefined;
    const row = diff?.rows[diff.hunks[this.#hunk] ?? -1];
    return !diff || !row || (diff.cut && this.#hunk === diff.hunks.length - 1)
      ? undefined
      : hunkAt(diff.lines, row.line);
  }

  moveHunk(by: 1 | -1): void {
    const hunks = this.#drawn?.diff.hunks ?? [];
    this.#hunk = Math.max(0, Math.min(hunks.length - 1, this.#hunk + by));
    this.#scroll.top = this.#hunk === 0 ? 0 : (hunks[this.#hunk] ?? 0);
  }

  pan(direction: 1 | -1): void {
    this.#pan = Math.max(0, this.#pan + direction * PAN_STEP);
  }

  draw(size: Size): Box {
    const subject = this.#subject;
    const before = this.#drawn;
    this.#drawn = undefined;
    const note = subject?.stash
      ? [span(`stash@{${subject.stash.index}}`, "special")]
      : tabs(Object.values(SIDE_NAMES), SIDE_NAMES[this.side]);
    const box = { title: "Diff", note };
    if (!subject) return { ...box, lines: [] };
    const { status, file, stash } = subject;
    if (status.severity === "error")
      return { ...box, lines: placeholder(status.reasons[0]?.message ?? "", size, "danger") };

    const files = file ? [file] : status.files;
    const has = (side: Side): boolean => files.some((one) => hasChangesOn(side, one));
    if (!stash && !has(this.side)) {
      const here = this.side === "staged" ? "Nothing is staged" : "No changes in the worktree";
      const text = has(this.otherSide)
        ? `${here}, but ${SIDE_NAMES[this.otherSide]} has changes: press Space.`
        : "No uncommitted changes";
      return { ...box, lines: placeholder(text, size) };
    }

    this.#load(subject, files);
    const { value, error } = this.#diff;
    if (!value) return { ...box, lines: placeholder(error ?? "", size, "danger") };
    if (value.rows.length === 0) return { ...box, lines: placeholder("Git shows no difference in content", size) };
    if (before?.key === this.#key && before.diff !== value) this.#findHunkAgain(before.diff, value);
    this.#drawn = { key: this.#key, diff: value };
    const view = this.#scroll.view(value.rows, size.height, (row) => drawDiffRow(row, this.#pan, size.width));
    this.#keepHunkInView(value, size.height);
    const marked = this.marksHunk ? value.hunks[this.#hunk] : undefined;
    const notes = [
      ...(value.notice ? [[span(value.notice, "warning")]] : []),
      ...(marked === undefined ? [] : [[span(`hunk ${this.#hunk + 1}/${value.hunks.length}`)]]),
    ];
    return {
      ...box,
      ...view,
      footer: joined(notes, span(" · ", "muted")),
      selected: marked === undefined ? undefined : marked - this.#scroll.top,
    };
  }

  get #key(): string {
    const { status, file, stash } = this.#subject ?? {};
    return [status?.gitDir, stash?.commit ?? this.side, !stash && file?.path].join("\0");
  }

  /** After a reload the selection stays on its hunk, and in its place on the screen, if that hunk is still there. */
  #findHunkAgain(before: Loaded, after: Loaded): void {
    // An edit elsewhere changes the line numbers of the work tree's side only.
    const identity = ({ rows, hunks }: Loaded, at: number): string => {
      const row = rows[hunks[at] ?? -1];
      return `${row?.file}\0${row?.text.split(" ")[1]}`;
    };
    const wanted = identity(before, this.#hunk);
    const found = after.hunks.findIndex((_, at) => identity(after, at) === wanted);
    if (found < 0 || found === this.#hunk) return;
    this.#scroll.top += (after.hunks[found] ?? 0) - (before.hunks[this.#hunk] ?? 0);
    this.#hunk = found;
  }

  /** Scrolling takes the selected hunk along, so that it is always one that can be seen. */
  #keepHunkInView({ hunks }: Loaded, height: number): void {
    const { top } = this.#scroll;
    const first = hunks.findLastIndex((row) => row <= top);
    const last = hunks.findLastIndex((row) => row < top + height);
    this.#hunk = Math.max(0, first, Math.min(this.#hunk, last));
  }

  #load({ status, file, stash }: DiffSubject, files: FileStatus[]): void {
    const { side } = this;
    const key = this.#key;
    if (key !== this.#shownKey) {
      this.#shownKey = key;
      this.#scroll.top = 0;
      this.#hunk = 0;
      this.#pan = 0;
    }
    const read = (reader: Reader): Promise<Diff> =>
      stash ? readStashDiff(reader, stash.commit) : readDiff(reader, side, files);
    this.#diff.want(key, stash?.commit ?? file ?? status, async (signal) => {
      const diff = await this.host.workspace.analyzer.read(status.repo, read, signal);
      const rows = diffRows(diff.lines);
      const hunks: number[] = [];
      rows.forEach(({ kind }, at) => {
        if (kind === "hunk") hunks.push(at);
      });
      return { ...diff, rows, hunks };
    });
  }
}
