import { SEVERITIES } from "../../../config/reason-kinds.js";
import { describeTargets } from "../../../scan/find/targets.js";
import type { Workspace } from "../../../scan/live/workspace.js";
import type { RepoStatus } from "../../../scan/repo-status.js";
import { branchLabel, briefReasons, totalsOf } from "../../../scan/summary.js";
import { age, compareText, count, grouped } from "../../../text/words.js";
import type { Motion } from "../../keys/common.js";
import { type Box, listNote, placeholder, type Size } from "../../kit/box.js";
import { Choice } from "../../kit/choice.js";
import { matchesQuery } from "../../kit/dialogs.js";
import { DONE, HeldCursor } from "../../kit/held-cursor.js";
import { faded, gap, type Line, type Span, span } from "../../kit/line.js";
import { table, widest } from "../../kit/table.js";
import { SEVERITY_MARKS } from "../../severity.js";
import type { Pane } from "./pane.js";

interface Row {
  status: RepoStatus;
  name: Span;
  branch: Span;
  why: Span;
  searchText: string;
}

const FILTERS = {
  listed: ({ listed }: RepoStatus): boolean => listed,
  "at risk": ({ listed, severity }: RepoStatus): boolean => listed && severity !== "out-of-sync",
  all: (): boolean => true,
};

const SORTS = {
  path: (): number => 0,
  severity: (a: RepoStatus, b: RepoStatus): number => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity),
  "last activity": (a: RepoStatus, b: RepoStatus): number => b.touchedAt - a.touchedAt,
};

/** Until the first rows can have been read, the selection keeps to the top as others arrive above it. */
const SETTLE_MS = 500;

export class ReposPane implements Pane {
  readonly #cursor = new HeldCursor<Row>(({ status }) => status.gitDir, true);
  readonly #rowOf = new WeakMap<RepoStatus, Row>();
  readonly #filter = new Choice(FILTERS);
  readonly #sort = new Choice(SORTS);
  /** The longest that the list has been. The layout goes by this, so that it does not shift as repos leave. */
  mostRows = 0;
  #query = "";
  readonly #marks = new Set<string>();
  /** Why the rows must be made again. A row that the user filters away is not held. */
  #staleBy: "scan" | "user" | undefined = "scan";
  #lastKnown = 0;
  #settlesAt: number | undefined;
  #widths = { name: 0, branch: 0, why: 0 };

  constructor(private readonly workspace: Workspace) {
    workspace.store.subscribe(() => {
      this.#staleBy ??= "scan";
    });
  }

  /** The repo that a key may act on. */
  get selected(): RepoStatus | undefined {
    return this.#current().live?.status;
  }

  /** The selected repo as it last was listed, if it no longer is. */
  get held(): RepoStatus | undefined {
    return this.#current().held?.status;
  }

  /** The repo that the other panes show. */
  get shown(): RepoStatus | undefined {
    const { held } = this;
    return held ? this.workspace.store.get(held.gitDir) : this.selected;
  }

  get query(): string {
    return this.#query;
  }

  set query(query: string) {
    if (query !== this.#query) this.#staleBy = "user";
    this.#query = query;
  }

  /** The marked repos that are shown. A key never acts on one that the filter or the search hides. */
  get marked(): RepoStatus[] {
    return this.#marks.size === 0
      ? []
      : this.#current()
          .listed.map(({ status }) => status)
          .filter(({ gitDir }) => this.#marks.has(gitDir));
  }

  toggleMark(): void {
    const gitDir = this.selected?.gitDir;
    if (gitDir !== undefined && !this.#marks.delete(gitDir)) this.#marks.add(gitDir);
  }

  toggleAllMarks(): void {
    const rows = this.#current().listed;
    if (this.marked.length === rows.length) this.#marks.clear();
    else for (const { status } of rows) this.#marks.add(status.gitDir);
  }

  nextFilter(): string {
    this.#staleBy = "user";
    return this.#filter.next();
  }

  nextSort(): string {
    this.#staleBy = "user";
    return this.#sort.next();
  }

  /** The user has acted on what is shown, so from now on the selection stays on its repo. */
  settle(): void {
    if (this.#cursor.rows.length > 0) this.#cursor.keepsToTop = false;
  }

  release(): void {
    this.#current().release();
  }

  /** Selects a repo, and widens the list if that is what it takes. */
  reveal(gitDir: string): void {
    this.query = "";
    this.release();
    if (this.#current().select(gitDir)) return;
    this.#filter.choose("all");
    this.#staleBy = "user";
    this.#current().select(gitDir);
  }

  move(motion: Motion): void {
    this.#current().move(motion);
  }

  step(by: number): void {
    this.#current().step(by);
  }

  click(line: number): void {
    this.#cursor.click(line);
  }

  draw(size: Size): Box {
    const cursor = this.#current();
    const marks = this.marked.length;
    const states = [
      !this.#filter.isFirst && this.#filter.name,
      !this.#sort.isFirst && `by ${this.#sort.name}`,
      this.#query && `/${this.#query}`,
      marks > 0 && `${marks} marked`,
      this.#lastKnown > 0 && "~ last known",
    ];
    const box = {
      title: "Repositories",
      note: listNote(cursor.listed.length > 0 ? cursor : { index: 0, rows: [] }, states),
    };
    if (cursor.rows.length === 0) return { ...box, lines: placeholder(this.#whyEmpty(), size) };

    const { name, branch, why } = this.#widths;
    const layOut = table(
      [
        { width: name, least: 14, cut: "start" },
        { width: Math.min(branch, 28), least: 8, optional: 3 },
        { width: why, least: Math.max(12, Math.floor(size.width * 0.35)), grows: true, optional: 1 },
        { width: 4, align: "right", optional: 2 },
      ],
      size.width - (marks > 0 ? 4 : 2),
    );
    const markOf = ({ gitDir }: RepoStatus): Span => (this.#marks.has(gitDir) ? span("■ ", "special") : gap(2));
    const drawRow = (row: Row): Line => {
      const { status, name, branch, why } = row;
      const mark = marks > 0 ? [markOf(status)] : [];
      if (row === cursor.held) return [...mark, gap(2), ...layOut([faded([name]), faded([branch]), DONE])];
      const cells = layOut([[name], [branch], [why], [span(status.touchedAt ? age(status.touchedAt) : "", "muted")]]);
      if (this.workspace.lastKnown.has(status.gitDir)) return [...mark, ...faded([span("~ "), ...cells])];
      return [...mark, SEVERITY_MARKS[status.hidden || status.snoozed ? "clean" : status.severity], gap(1), ...cells];
    };
    const view = cursor.view(size.height, drawRow);
    if (cursor.listed.length === 0) view.lines.push(...placeholder(this.#whyEmpty(), size));
    return { ...box, ...view };
  }

  #whyEmpty(): string {
    const { store, targets, progress } = this.workspace;
    const where = describeTargets(targets);
    if (this.#query) return `No repo matches "${this.#query}". Esc clears the search, and f widens the filter.`;
    if (progress) return `Looking in ${where}…`;
    const warnings =
      store.warnings.length > 0 ? ` Activity in the Log pane has ${count(store.warnings.length, "warning")}.` : "";
    if (store.size === 0)
      return `No repos found in ${where}.${warnings} Name a folder, as in dirtygit ~/src, or run dirtygit init.`;
    const { snoozed } = totalsOf(store);
    const checked = `${count(store.size, "repo")} checked in ${where}${snoozed > 0 ? `, ${grouped(snoozed)} snoozed` : ""}`;
    return `Nothing ${this.#filter.name === "at risk" ? "at risk" : "to do"}: ${checked}.${warnings} Press f to see more.`;
  }

  #row(status: RepoStatus): Row {
    let row = this.#rowOf.get(status);
    if (!row) {
      const [name, branch, why] = [this.workspace.nameOf(status.repo), branchLabel(status), briefReasons(status)];
      const plainWhy = status.listed ? span(why) : span(why, "muted");
      row = {
        status,
        name: span(name),
        branch: span(branch, "accent"),
        why: status.severity === "error" ? span(why, "danger") : plainWhy,
        searchText: `${name} ${branch} ${why}`,
      };
      this.#rowOf.set(status, row);
    }
    return row;
  }

  /** The cursor, with its rows brought up to date. */
  #current(): HeldCursor<Row> {
    const { store, lastKnown } = this.workspace;
    const staleBy = this.#staleBy;
    if (!staleBy && lastKnown.size === this.#lastKnown) return this.#cursor;
    this.#staleBy = undefined;
    this.#lastKnown = lastKnown.size;
    const statuses = [...store, ...lastKnown.values()].filter(this.#filter.value);
    const compare = this.#sort.value;
    statuses.sort((a, b) => compare(a, b) || compareText(a.path, b.path) || compareText(a.gitDir, b.gitDir));
    const rows = statuses
      .map((status) => this.#row(status))
      .filter((row) => !this.#query || matchesQuery(row.searchText, this.#query));
    if (performance.now() > (this.#settlesAt ?? Number.POSITIVE_INFINITY)) this.settle();
    if (staleBy === "user") this.#cursor.replaceRows(rows);
    else this.#cursor.setRows(rows);
    this.mostRows = Math.max(this.mostRows, rows.length);
    // A repo that has been dealt with must not come back marked.
    if (this.#marks.size > 0) {
      const kept = new Set(statuses.map(({ gitDir }) => gitDir));
      for (const gitDir of this.#marks) if (!kept.has(gitDir)) this.#marks.delete(gitDir);
    }
    if (rows.length > 0) this.#settlesAt ??= performance.now() + SETTLE_MS;

    const shown = this.#cursor.rows;
    this.#widths = {
      name: widest(shown, (row) => row.name.width),
      branch: widest(shown, (row) => row.branch.width),
      why: widest(shown, (row) => row.why.width),
    };
    return this.#cursor;
  }
}
