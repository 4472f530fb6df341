import { type Diff, hasChangesOn, readDiff, readStashDiff, type Side } from "../../../git/diff.js";
import type { FileStatus } from "../../../git/porcelain.js";
import type { Reader } from "../../../git/reader.js";
import type { Stash } from "../../../git/reflog.js";
import type { RepoStatus } from "../../../scan/repo-status.js";
import type { Host } from "../../host.js";
import type { Motion } from "../../keys/common.js";
import { type Box, type Size, tabs } from "../../kit/box.js";
import { Scroll } from "../../kit/cursor.js";
import { Latest } from "../../kit/latest.js";
import { span } from "../../kit/line.js";
import { type DiffRow, diffRows, drawDiffRow } from "./diff-lines.js";
import { type Pane, placeholder } from "./pane.js";

/** A stash, else a file, else the whole repo. */
export interface DiffSubject {
  status: RepoStatus;
  file?: FileStatus;
  stash?: Stash;
}

const SIDE_NAMES: Record<Side, string> = { worktree: "Worktree", staged: "Staged" };
const PAN_STEP = 20;

export class DiffPane implements Pane {
  side: Side = "worktree";
  readonly #scroll = new Scroll();
  readonly #diff: Latest<Diff & { rows: DiffRow[] }>;
  #subject: DiffSubject | undefined;
  #shownKey = "";
  #pan = 0;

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

  pan(direction: 1 | -1): void {
    this.#pan = Math.max(0, this.#pan + direction * PAN_STEP);
  }

  draw(size: Size): Box {
    const subject = this.#subject;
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
    const footer = value.notice ? [span(value.notice, "warning")] : [];
    return {
      ...box,
      footer,
      ...this.#scroll.view(value.rows, size.height, (row) => drawDiffRow(row, this.#pan, size.width)),
    };
  }

  #load({ status, file, stash }: DiffSubject, files: FileStatus[]): void {
    const { side } = this;
    const key = [status.gitDir, stash?.commit ?? side, !stash && file?.path].join("\0");
    if (key !== this.#shownKey) {
      this.#shownKey = key;
      this.#scroll.top = 0;
      this.#pan = 0;
    }
    const read = (reader: Reader): Promise<Diff> =>
      stash ? readStashDiff(reader, stash.commit) : readDiff(reader, side, files);
    this.#diff.want(key, stash?.commit ?? file ?? status, async (signal) => {
      const diff = await this.host.workspace.analyzer.read(status.repo, read, signal);
      return { ...diff, rows: diffRows(diff.lines) };
    });
  }
}
