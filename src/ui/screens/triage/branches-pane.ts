import { commitDates } from "../../../git/history/ancestry.js";
import type { Stash } from "../../../git/history/reflog.js";
import type { BranchStatus, RepoStatus } from "../../../scan/repo-status.js";
import { remoteState } from "../../../scan/summary.js";
import { age } from "../../../text/words.js";
import type { Host } from "../../host.js";
import type { Motion } from "../../keys/common.js";
import { type Box, placeholder, type Size } from "../../kit/box.js";
import { Cursor } from "../../kit/cursor.js";
import { Latest } from "../../kit/latest.js";
import { joined, type Line, lineWidth, span } from "../../kit/line.js";
import { table, widest } from "../../kit/table.js";
import type { Pane } from "./pane.js";

export type BranchRow = { key: string; commit: string; name: Line; state: Line } & (
  | { kind: "branch"; branch: BranchStatus }
  | { kind: "stash"; stash: Stash }
  | { kind: "detached" }
);

function remotesCell({ remotes, mergedInto, unpushed }: BranchStatus): Line {
  if (remotes.length === 0) return [span("no remote", "danger")];
  const parts = remotes.map((there): Line => {
    const style = there.state === "ok" ? "good" : unpushed > 0 && !mergedInto ? "danger" : "warning";
    return [span(remoteState(there), style)];
  });
  return [...joined(parts, span(", ")), ...(mergedInto ? [span(" (merged)", "good")] : [])];
}

function rowsOf({ branch, head, branches, stashes, detachedCommits }: RepoStatus): BranchRow[] {
  const rows: BranchRow[] = [];
  if (branch === null && head) {
    const state = detachedCommits > 0 ? [span(`${detachedCommits} on no branch`, "danger")] : [];
    rows.push({ kind: "detached", key: "HEAD", commit: head, name: [span("*(detached)", "accent")], state });
  }
  for (const one of branches.filter(({ shown }) => shown)) {
    const name = [one.current ? span(`*${one.name}`, "accent") : span(` ${one.name}`)];
    rows.push({
      kind: "branch",
      key: `branch ${one.name}`,
      commit: one.tip,
      name,
      state: remotesCell(one),
      branch: one,
    });
  }
  for (const stash of stashes) {
    rows.push({
      kind: "stash",
      key: stash.commit,
      commit: stash.commit,
      name: [span(` stash@{${stash.index}}`, "special")],
      state: [span(stash.message)],
      stash,
    });
  }
  return rows;
}

export class BranchesPane implements Pane {
  readonly #cursor = new Cursor<BranchRow>(({ key }) => key);
  readonly #dates: Latest<Map<string, number>>;
  #status: RepoStatus | undefined;

  constructor(private readonly host: Host) {
    this.#dates = new Latest(() => host.repaint());
  }

  get selected(): BranchRow | undefined {
    return this.#cursor.selected;
  }

  show(status: RepoStatus | undefined): void {
    if (status === this.#status) return;
    // After a checkout, P must not push the branch that was left.
    if (status?.gitDir !== this.#status?.gitDir || status?.branch !== this.#status?.branch) this.#cursor.setRows([]);
    this.#status = status;
    this.#cursor.setRows(status ? rowsOf(status) : []);
  }

  move(motion: Motion): void {
    this.#cursor.move(motion);
  }

  step(by: number): void {
    this.#cursor.step(by);
  }

  click(line: number): void {
    this.#cursor.click(line);
  }

  draw(size: Size): Box {
    const status = this.#status;
    const { rows } = this.#cursor;
    if (!status || rows.length === 0)
      return {
        title: "Branches",
        lines: placeholder(status?.branch ? `*${status.branch} has no commits yet` : "", size),
      };
    const tips = rows.map(({ commit }) => commit);
    this.#dates.want(status.gitDir, tips.join(), (signal) =>
      this.host.workspace.analyzer.read(status.repo, (reader) => commitDates(reader, tips), signal),
    );

    const remotesWidth = Math.max(
      7,
      widest(rows, (row) => (row.kind === "stash" ? 0 : lineWidth(row.state))),
    );
    const layOut = table(
      [
        {
          width: Math.max(
            7,
            widest(rows, ({ name }) => lineWidth(name)),
          ),
          least: 12,
        },
        { width: 7, optional: 3 },
        { width: 4, optional: 2 },
        { width: remotesWidth, least: 32, grows: true },
      ],
      size.width,
    );
    const header = layOut([" Branch", "Commit", "Age", "Remotes"].map((title) => [span(title, "muted")]));
    const drawRow = (row: BranchRow): Line => {
      const date = row.kind === "stash" ? row.stash.date : this.#dates.value?.get(row.commit);
      return layOut([
        row.name,
        [span(row.commit.slice(0, 7), "muted")],
        [span(date === undefined ? "" : age(date))],
        row.state,
      ]);
    };
    return {
      title: "Branches",
      note: rows.length > 1 ? [span(`${this.#cursor.index + 1}/${rows.length}`)] : [],
      ...this.#cursor.view(size.height, drawRow, header),
    };
  }
}
