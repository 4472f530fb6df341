import type { Side } from "../../../git/changes/diff.js";
import type { Hunk } from "../../../git/changes/hunks.js";
import type { FileStatus } from "../../../git/changes/porcelain.js";
import type { Stash } from "../../../git/history/reflog.js";
import type { RepoStatus } from "../../../scan/repo-status.js";
import type { Host } from "../../host.js";
import { BranchesPane } from "./branches-pane.js";
import { DiffPane } from "./diff-pane.js";
import type { PaneName } from "./layout.js";
import { LogPane } from "./log-pane.js";
import { ReposPane } from "./repos-pane.js";
import { StatusPane } from "./status-pane.js";

/** What a key acts on. */
export interface Selection {
  status: RepoStatus;
  marked: RepoStatus[];
  pane: PaneName;
  /** Only while Status or Diff has the focus and shows it. */
  file?: FileStatus;
  side: Side;
  hunk?: Hunk;
  branch?: string;
  stash?: Stash;
}

/** The five panes, the focus, and how a selection in one pane decides what the others show. */
export class Panes {
  readonly repos: ReposPane;
  readonly status = new StatusPane();
  readonly branches: BranchesPane;
  readonly diff: DiffPane;
  readonly log: LogPane;
  zoomed = false;
  #focus: PaneName = "repos";
  /** The last pane with a selection to have had the focus. It decides what Diff shows. */
  #chooser: PaneName = "repos";
  #shownRepo: string | undefined;

  constructor(host: Host) {
    this.repos = new ReposPane(host.workspace);
    this.branches = new BranchesPane(host);
    this.diff = new DiffPane(host);
    this.log = new LogPane(host);
  }

  get focus(): PaneName {
    return this.#focus;
  }

  set focus(pane: PaneName) {
    if (pane === "status" && this.#focus !== "status") this.status.hasSelection = true;
    this.#focus = pane;
    if (pane !== "diff" && pane !== "log") this.#chooser = pane;
  }

  /** Whether the Diff pane shows the stash that is selected in Branches. */
  get showsStash(): boolean {
    return this.branches.selected?.kind === "stash" && this.#chooser === "branches";
  }

  selection(): Selection | undefined {
    const status = this.repos.selected;
    const row = this.branches.selected;
    const stash = this.showsStash && row?.kind === "stash" ? row.stash : undefined;
    const isOnFiles = (this.#focus === "status" || this.#focus === "diff") && !stash;
    return (
      status && {
        status,
        marked: this.repos.marked,
        pane: this.#focus,
        file: isOnFiles ? this.status.selected : undefined,
        side: this.diff.side,
        hunk: isOnFiles ? this.diff.hunk : undefined,
        branch: row?.kind === "branch" ? row.branch.name : undefined,
        stash,
      }
    );
  }

  /** Passes the selections on. */
  sync(): void {
    const status = this.repos.selected;
    // A key that was meant for a repo that has just left the list must not land on a file of the next one.
    if (status?.gitDir !== this.#shownRepo && this.#shownRepo !== undefined && this.#focus !== "log")
      this.focus = "repos";
    this.#shownRepo = status?.gitDir;
    this.status.show(status);
    this.branches.show(status);
    const row = this.branches.selected;
    this.diff.marksHunk = (this.#focus === "status" || this.#focus === "diff") && !this.showsStash;
    this.diff.show(
      status && {
        status,
        file: this.status.selected,
        stash: this.showsStash && row?.kind === "stash" ? row.stash : undefined,
      },
    );
    const [name, tip] =
      row?.kind === "branch" ? [row.branch.name, row.commit] : [status?.branch ?? "HEAD", status?.head];
    this.log.show(status && tip && !status.stale ? { status, name, tip } : undefined);
  }
}
