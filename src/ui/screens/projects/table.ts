import type { Catalog, CatalogEntry } from "../../../projects/catalog.js";
import { branchWithCounts, isDirty, isRunning, typeOf } from "../../../projects/overview.js";
import { describeTargets } from "../../../scan/find/targets.js";
import type { Workspace } from "../../../scan/live/workspace.js";
import { age } from "../../../text/words.js";
import type { Motion } from "../../keys/common.js";
import { type Box, listNote, placeholder, type Size } from "../../kit/box.js";
import { Choice } from "../../kit/choice.js";
import { Cursor } from "../../kit/cursor.js";
import { matchesQuery } from "../../kit/dialogs.js";
import { gap, joined, type Line, lineWidth, span } from "../../kit/line.js";
import { table, widest } from "../../kit/table.js";
import { SEVERITY_MARKS } from "../../severity.js";

const HEADS = ["", "Name", "Type", "Branch", "Ports", "Score", "Age"];

export function portLabel({ port, state }: CatalogEntry["ports"][number]): Line {
  return [
    state === "running"
      ? span(`▸${port}`, "good", "strong")
      : state === "conflict"
        ? span(`!${port}`, "danger")
        : span(`${port}`, "muted"),
  ];
}

function cellsOf(entry: CatalogEntry, workspace: Workspace): Line[] {
  const { project, status, ports, audit, modifiedAt, details } = entry;
  const state =
    status?.severity === "error" || details.warnings.length > 0
      ? SEVERITY_MARKS.error
      : isDirty(entry)
        ? SEVERITY_MARKS["at-risk"]
        : gap(1);
  return [
    [isRunning(entry) ? span("▸", "good", "strong") : gap(1), state],
    [span(project.repo?.label ?? workspace.nameOf({ workTree: project.path }))],
    [span(typeOf(entry), "muted")],
    [span(branchWithCounts(entry, "↑", "↓"), status ? "accent" : "warning")],
    joined(ports.map(portLabel), gap(1)),
    [
      audit
        ? span(audit.error ? "  ?" : `${String(audit.scores.overall).padStart(3)} ${audit.category}`)
        : span("  …", "muted"),
    ],
    [span(modifiedAt ? age(modifiedAt) : "", "muted")],
  ];
}

export class ProjectTable {
  readonly filter = new Choice<(entry: CatalogEntry) => boolean>({
    all: () => true,
    dirty: isDirty,
    running: isRunning,
  });
  readonly sort = new Choice<(entry: CatalogEntry) => number>({
    path: () => 0,
    score: ({ audit }) => audit?.scores.overall ?? -1,
    "last activity": ({ modifiedAt }) => modifiedAt ?? 0,
  });
  query = "";

  readonly #cursor = new Cursor<CatalogEntry>(({ project }) => project.path, true);
  #shown: { entries: CatalogEntry[]; view: string } | undefined;
  #widths: number[] = [];

  constructor(
    private readonly catalog: Catalog,
    private readonly workspace: Workspace,
  ) {}

  get cursor(): Cursor<CatalogEntry> {
    const { entries } = this.catalog;
    const view = [this.filter.name, this.sort.name, this.query].join();
    if (this.#shown?.entries === entries && this.#shown.view === view) return this.#cursor;
    this.#shown = { entries, view };
    const searchText = (entry: CatalogEntry): string =>
      [
        this.workspace.nameOf({ workTree: entry.project.path }),
        entry.project.name,
        typeOf(entry),
        entry.status?.branch,
        ...entry.ports.map(({ port }) => port),
      ].join(" ");
    const rows = entries.filter(
      (entry) => this.filter.value(entry) && (!this.query || matchesQuery(searchText(entry), this.query)),
    );
    this.#cursor.setRows(rows.sort((a, b) => this.sort.value(b) - this.sort.value(a)));

    return this.#cursor;
  }

  move(motion: Motion): void {
    this.cursor.move(motion);
  }

  draw(size: Size): Box {
    const { cursor, filter, sort, query } = this;
    const note = listNote(cursor, [
      !filter.isFirst && filter.name,
      !sort.isFirst && `by ${sort.name}`,
      query && `/${query}`,
      this.catalog.isLoading && "scanning…",
    ]);
    if (cursor.rows.length === 0) {
      const isNarrowed = this.catalog.entries.length > 0;
      const text = isNarrowed
        ? "No project matches. Esc clears the search, and f changes the filter."
        : `No projects found in ${describeTargets(this.workspace.targets)}.`;
      return { title: "Projects", note, lines: placeholder(this.catalog.isLoading && !isNarrowed ? "" : text, size) };
    }
    // Columns only grow, and only by the rows in reach, so they hold still and cost the same for any number of rows.
    const near = cursor.rows
      .slice(Math.max(0, cursor.index - size.height), cursor.index + size.height)
      .map((entry) => cellsOf(entry, this.workspace));
    this.#widths = HEADS.map((head, at) =>
      Math.max(
        this.#widths[at] ?? head.length,
        widest(near, (cells) => lineWidth(cells[at] ?? [])),
      ),
    );
    const shapes = [
      {},
      { least: 12, cut: "start" as const },
      { least: 7, optional: 4 },
      { least: 7, optional: 2 },
      { least: 5, optional: 1 },
      { least: 7, optional: 3, grows: true },
      { optional: 5 },
    ];
    const layOut = table(
      shapes.map((shape, at) => ({ ...shape, width: this.#widths[at] ?? 0 })),
      size.width,
    );
    return {
      title: "Projects",
      note,
      ...cursor.view(
        size.height,
        (entry) => layOut(cellsOf(entry, this.workspace)),
        layOut(HEADS.map((head) => [span(head, "muted")])),
      ),
    };
  }
}
