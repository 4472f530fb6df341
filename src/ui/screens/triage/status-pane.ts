import { type FileStatus, isConflicted, isUntracked } from "../../../git/changes/porcelain.js";
import type { RepoStatus } from "../../../scan/repo-status.js";
import { grouped } from "../../../text/words.js";
import type { Motion } from "../../keys/common.js";
import { type Box, placeholder, type Size } from "../../kit/box.js";
import { Cursor } from "../../kit/cursor.js";
import { clip, fit, type Line, span } from "../../kit/line.js";
import type { Pane } from "./pane.js";

const WORDS: Record<string, string> = {
  M: "modified",
  A: "added",
  D: "deleted",
  R: "renamed",
  C: "copied",
  T: "retyped",
  "?": "untracked",
};
const WORDS_FIT_WIDTH = 34;

function stateCells(file: FileStatus, inWords: boolean): [worktree: Line, staged: Line] {
  const word = (letter: string): string => (inWords ? (WORDS[letter] ?? "") : letter);
  if (isConflicted(file))
    return [
      [span(inWords ? "conflict" : "U", "special", "strong")],
      [span(inWords ? file.staged + file.worktree : "U", "special")],
    ];
  if (isUntracked(file)) return [[span(word("?"), "warning")], []];
  return [[span(word(file.worktree), "danger")], [span(word(file.staged), "good")]];
}

export class StatusPane implements Pane {
  readonly #cursor = new Cursor<FileStatus>(({ path }) => path);
  #status: RepoStatus | undefined;
  /** With no file selected, the Diff pane shows the whole repo. */
  hasSelection = false;

  get selected(): FileStatus | undefined {
    return this.hasSelection ? this.#cursor.selected : undefined;
  }

  show(status: RepoStatus | undefined): void {
    if (status?.gitDir !== this.#status?.gitDir) this.clearSelection();
    this.#status = status;
    this.#cursor.setRows(status?.files ?? []);
    if (!this.hasSelection) this.#cursor.index = 0;
  }

  clearSelection(): void {
    this.hasSelection = false;
    this.#cursor.index = 0;
  }

  move(motion: Motion): void {
    if (this.hasSelection || motion !== "down") this.#cursor.move(motion);
    this.hasSelection = true;
  }

  step(by: number): void {
    if (this.hasSelection) this.#cursor.step(by);
    this.hasSelection = true;
  }

  click(line: number): void {
    if (this.#cursor.click(line)) this.hasSelection = true;
  }

  draw(size: Size): Box {
    const status = this.#status;
    if (!status?.files.length) {
      const text = !status
        ? ""
        : status.severity === "error"
          ? "Unknown: the repo could not be read"
          : status.unreadable.length > 0
            ? `Cannot read ${status.unreadable.join(", ")}`
            : "No changed files";
      return { title: "Status", lines: placeholder(text, size) };
    }
    const inWords = size.width >= WORDS_FIT_WIDTH;
    const [first, second] = inWords ? [10, 9] : [1, 2];
    const row = (worktree: Line, staged: Line, path: Line): Line => [
      ...fit(worktree, first),
      ...fit(staged, second),
      ...clip(path, size.width - first - second, "start"),
    ];
    const header = row(
      [span(inWords ? "Worktree" : "W", "muted")],
      [span(inWords ? "Staged" : "S", "muted")],
      [span("Path", "muted")],
    );
    const pathOf = ({ path, originalPath }: FileStatus): Line => [
      ...(originalPath ? [span(`${originalPath} → `, "muted")] : []),
      span(path),
    ];
    const view = this.#cursor.view(size.height, (file) => row(...stateCells(file, inWords), pathOf(file)), header);

    const total = status.changed + status.untracked;
    const position = this.hasSelection ? `${grouped(this.#cursor.index + 1)}/` : "";
    return {
      ...view,
      title: "Status",
      note: [span(position + grouped(status.files.length)), ...(status.stale ? [span(" last known", "warning")] : [])],
      footer:
        total > status.files.length
          ? [span(`Cut at ${grouped(status.files.length)} of ${grouped(total)} files`, "warning")]
          : [],
      selected: this.hasSelection ? view.selected : undefined,
    };
  }
}
