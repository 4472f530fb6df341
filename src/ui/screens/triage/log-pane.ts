import { type Commit, MAX_COMMITS, readLog } from "../../../git/history/log.js";
import type { RepoStatus } from "../../../scan/repo-status.js";
import { age, grouped } from "../../../text/words.js";
import type { ActivityLog } from "../../activity.js";
import { activityText, TONES } from "../../bars.js";
import type { Host } from "../../host.js";
import type { Motion } from "../../keys/common.js";
import { type Box, placeholder, type Size, tabs } from "../../kit/box.js";
import { Scroll } from "../../kit/cursor.js";
import { Latest } from "../../kit/latest.js";
import { gap, type Line, span, wrap } from "../../kit/line.js";
import type { Pane } from "./pane.js";

function drawCommit({ id, date, subject, unpushed }: Commit): Line {
  return [
    unpushed ? span("↑ ", "danger", "strong") : gap(2),
    span(id.slice(0, 7), unpushed ? "danger" : "muted"),
    span(` ${age(date).padStart(4)}  `, "muted"),
    span(subject),
  ];
}

function activityLines(entries: ActivityLog["entries"], width: number): Line[] {
  return entries.flatMap((entry) => {
    const command = entry.command ? [span(`  $ ${entry.command}`, "muted")] : [];
    return wrap(
      [
        span(`${entry.time.toTimeString().slice(0, 8)}  `, "muted"),
        span(activityText(entry), ...TONES[entry.tone]),
        ...command,
      ],
      width,
      10,
    );
  });
}

export class LogPane implements Pane {
  tab: "Commits" | "Activity" = "Commits";
  readonly #scrolls = { Commits: new Scroll(), Activity: new Scroll() };
  readonly #commits: Latest<Commit[]>;
  #subject: { status: RepoStatus; name: string; tip: string } | undefined;
  #wrapped: { entries: unknown; width: number; lines: Line[] } | undefined;

  constructor(private readonly host: Host) {
    this.#commits = new Latest(() => host.repaint());
  }

  show(subject: { status: RepoStatus; name: string; tip: string } | undefined): void {
    if (subject?.status.gitDir !== this.#subject?.status.gitDir || subject?.name !== this.#subject?.name)
      this.#scrolls.Commits.top = 0;
    this.#subject = subject;
  }

  move(motion: Motion): void {
    this.#scrolls[this.tab].move(motion);
  }

  step(by: number): void {
    this.#scrolls[this.tab].step(by);
  }

  draw(size: Size): Box {
    return {
      title: "Log",
      note: tabs(["Commits", "Activity"], this.tab),
      ...(this.tab === "Commits" ? this.#drawCommits(size) : this.#drawActivity(size)),
    };
  }

  #drawCommits(size: Size): Omit<Box, "title"> {
    if (!this.#subject) return { lines: [] };
    const { status, name, tip } = this.#subject;
    this.#commits.want(`${status.gitDir}\0${name}`, status, (signal) =>
      this.host.workspace.analyzer.read(status.repo, (reader) => readLog(reader, tip), signal),
    );
    const { value, error } = this.#commits;
    if (!value) return { lines: placeholder(error ?? "", size, "danger") };
    const notes = [
      name,
      value.some(({ unpushed }) => unpushed) && "↑ on no remote",
      value.length === MAX_COMMITS && `newest ${grouped(MAX_COMMITS)}`,
    ];
    return {
      footer: [span(notes.filter(Boolean).join(" · "), "muted")],
      ...this.#scrolls.Commits.view(value, size.height, drawCommit),
    };
  }

  #drawActivity(size: Size): Omit<Box, "title"> {
    const { entries } = this.host.activity;
    if (entries.length === 0) return { lines: placeholder("Nothing has been changed yet", size) };
    if (this.#wrapped?.entries !== entries || this.#wrapped.width !== size.width) {
      this.#wrapped = { entries, width: size.width, lines: activityLines(entries, size.width) };
    }
    return this.#scrolls.Activity.view(this.#wrapped.lines, size.height, (line) => line);
  }
}
