import type { Workspace } from "../scan/live/workspace.js";
import type { RepoStatus } from "../scan/repo-status.js";
import { compareText } from "../text/words.js";
import { calendarReader } from "./calendar/calendar.js";
import type { Agenda } from "./calendar/meeting.js";
import { type GitHubState, readGitHub } from "./github/github.js";
import { type GitHubRepo, gitHubRepoOf } from "./github/query.js";
import { listSessions, type Session } from "./sessions.js";
import { rankSignals, type Signal } from "./signals.js";
import { Source } from "./source.js";
import { type ListName, listPath, readList, type TaskList } from "./tasks/tasks.js";

const RECENT_REPOS = 15;

/** The sources of the Today screen and of `dirtygit signals`, around the scan that Triage uses. */
export class Board {
  readonly sessions: Source<Session[]>;
  readonly tasks: Record<ListName, Source<TaskList>>;
  readonly github: Source<Map<string, GitHubState>>;
  readonly calendar: Source<Agenda>;
  #isOpen = false;

  constructor(
    private readonly workspace: Workspace,
    onChange: () => void,
  ) {
    const { config } = workspace;
    const source = <T>(interval: number, timeout: number, read: (signal: AbortSignal) => Promise<T>): Source<T> =>
      new Source({ read, interval, timeout: Math.min(timeout, config.timeout), onChange });
    const tasks = (name: ListName): Source<TaskList> =>
      source(400, 5000, async () => readList(listPath(config.tasks, name), this.tasks[name].value));
    this.sessions = source(2000, 5000, listSessions);
    this.tasks = { today: tasks("today"), inbox: tasks("inbox") };
    this.calendar = source(20_000, 20_000, calendarReader(config));
    this.github = source(config.github.interval, 20_000, (signal) => readGitHub(this.#gitHubRepos(), signal));
    workspace.subscribe(() => this.#followScan());
  }

  /** Those named under `repos:`, in that order, then the most recently active. */
  get repos(): RepoStatus[] {
    const { store, targets } = this.workspace;
    const named = [...new Set(targets.repos.flatMap(({ gitDir, named }) => (named && store.get(gitDir)) || []))];
    const others = [...store].filter((status) => !status.hidden && !named.includes(status));
    return [
      ...named,
      ...others.sort((a, b) => b.touchedAt - a.touchedAt || compareText(a.path, b.path)).slice(0, RECENT_REPOS),
    ];
  }

  get signals(): Signal[] {
    const { workspace } = this;
    const repos = [...workspace.store].map((status) => ({
      name: workspace.nameOf(status.repo),
      status,
      github: this.github.value?.get(status.gitDir),
    }));
    return rankSignals(
      { now: Date.now(), repos, sessions: this.sessions.value ?? [], meetings: this.calendar.value?.meetings ?? [] },
      workspace.config.signals,
    );
  }

  open(): void {
    this.#isOpen = true;
    for (const source of this.#local()) source.start();
    this.#followScan();
  }

  close(): void {
    this.#isOpen = false;
    for (const source of [...this.#local(), this.github]) source.stop();
  }

  #local(): Source<unknown>[] {
    const wantsMeetings = !this.workspace.config.signals.ignore.includes("meeting");
    return [this.sessions, this.tasks.today, this.tasks.inbox, ...(wantsMeetings ? [this.calendar] : [])];
  }

  #gitHubRepos(): GitHubRepo[] {
    return this.workspace.config.github.enabled ? this.repos.flatMap((status) => gitHubRepoOf(status) ?? []) : [];
  }

  /** GitHub is first asked when the scan has ended, since only then is it known which repos are in the panel. */
  #followScan(): void {
    if (this.#isOpen && !this.workspace.progress) this.github.start();
  }
}
