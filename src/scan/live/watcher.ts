import { join } from "node:path";
import { readFolders } from "../../git/changes/tracked-folders.js";
import { foldersToWatch, isNoise, lastWriteTo } from "../../git/repo/signs-of-change.js";
import { pacer } from "../../system/pool.js";
import type { RepoStatus } from "../repo-status.js";
import { Watches } from "./watches.js";
import type { Workspace } from "./workspace.js";

/** Together under 8,192, the smallest number of watches that Linux gives a user. */
const LIMITS = { gitDirs: 4000, workTree: 3000 };
const TICK_MS = 300;
/** Lets a burst of writes end before the repo is checked. */
const SETTLE_MS = 80;
const ATTACH_PER_TICK = 50;
const PARALLEL_CHECKS = 4;

/** Keeps the store current: the git dir of every repo is watched, and the work tree of the selected one. */
export class Watcher {
  readonly #gitDirs: Watches;
  readonly #workTree: Watches;
  readonly #toAttach = new Set<string>();
  /** The repos that each watched folder tells of. Worktrees share some. */
  readonly #audience = new Map<string, Set<string>>();
  /** Repos without watches, and when git was last seen to write there. */
  readonly #polled = new Map<string, number>();
  readonly #due = new Set<string>();
  readonly #checking = new Set<string>();
  readonly #ticker: NodeJS.Timeout;
  #selected: { gitDir: string; polls: boolean; timer: NodeJS.Timeout } | undefined;
  #settling: NodeJS.Timeout | undefined;
  #ticks = 0;

  constructor(
    private readonly workspace: Workspace,
    limits: typeof LIMITS = LIMITS,
  ) {
    this.#gitDirs = new Watches(limits.gitDirs);
    this.#workTree = new Watches(limits.workTree);
    for (const { gitDir } of workspace.store) this.#toAttach.add(gitDir);
    workspace.store.subscribe((gitDir) => this.#toAttach.add(gitDir));
    this.#ticker = setInterval(() => this.#tick(), TICK_MS).unref();
  }

  /** Moves the work tree's watches to this repo, once the selection has rested on it. */
  follow(gitDir: string | undefined): void {
    if (gitDir === this.#selected?.gitDir) return;
    clearTimeout(this.#selected?.timer);
    this.#selected =
      gitDir === undefined
        ? undefined
        : { gitDir, polls: false, timer: setTimeout(() => this.#startFollowing(gitDir), 150) };
  }

  stop(): void {
    clearInterval(this.#ticker);
    this.follow(undefined);
    this.#gitDirs.clear();
    this.#workTree.clear();
  }

  async #startFollowing(gitDir: string): Promise<void> {
    const selected = this.#selected;
    await this.workspace.whenKeysRest();
    if (this.#selected !== selected) return;
    this.#workTree.clear();
    // It may have been edited since the scan, when nothing was watching.
    await this.#watchWorkTree(gitDir);
    this.#changed(gitDir);
  }

  async #watchWorkTree(gitDir: string): Promise<void> {
    const selected = this.#selected;
    const status = this.workspace.store.get(gitDir);
    if (!status || status.severity === "error" || selected?.gitDir !== gitDir || selected.polls) return;
    const known = await this.workspace.analyzer.read(status.repo, readFolders).catch(() => []);
    const pause = pacer();
    for (const folder of known) {
      if (this.#selected !== selected) return;
      selected.polls = !this.#workTree.add(join(status.path, folder), () => this.#selected && this.#changed(gitDir));
      if (selected.polls) return;
      await pause();
    }
  }

  #attach(status: RepoStatus): void {
    const { gitDir, repo } = status;
    const [wasAttached, { started }] = [this.#audience.get(gitDir)?.has(gitDir), this.#gitDirs];
    const results = foldersToWatch(repo, status.remotes, status.branch).map((folder) => {
      const audience = this.#audience.get(folder) ?? new Set();
      this.#audience.set(folder, audience.add(gitDir));
      return this.#gitDirs.add(folder, (name) => {
        if (!isNoise(name)) for (const one of audience) this.#changed(one);
      });
    });
    const written = lastWriteTo(repo);
    if (results.includes(false)) this.#polled.set(gitDir, written);
    else this.#polled.delete(gitDir);
    const mayHaveMissed =
      (written >= status.checkedAt && written <= Date.now()) || (wasAttached && this.#gitDirs.started > started);
    if (mayHaveMissed) this.#changed(gitDir);
  }

  #detach(gitDir: string): void {
    this.#polled.delete(gitDir);
    for (const [folder, audience] of this.#audience) {
      if (!audience.delete(gitDir) || audience.size > 0) continue;
      this.#gitDirs.remove(folder);
      this.#audience.delete(folder);
    }
  }

  #tick(): void {
    const { store } = this.workspace;
    this.#ticks++;
    for (const gitDir of [...this.#toAttach].slice(0, ATTACH_PER_TICK)) {
      this.#toAttach.delete(gitDir);
      const status = store.get(gitDir);
      if (status) this.#attach(status);
      else this.#detach(gitDir);
    }
    // A hundred repos a tick, so that polling costs the same however many there are.
    const turns = Math.ceil(this.#polled.size / 100);
    for (const [at, [gitDir, seen]] of [...this.#polled].entries()) {
      const repo = at % turns === this.#ticks % turns && store.get(gitDir)?.repo;
      const written = repo ? lastWriteTo(repo) : seen;
      this.#polled.set(gitDir, written);
      if (written !== seen) this.#changed(gitDir);
    }
    const polling = this.#selected?.polls && store.get(this.#selected.gitDir);
    if (polling && Date.now() - polling.checkedAt > polling.scanMs * 10) this.#changed(polling.gitDir);
  }

  #changed(gitDir: string): void {
    this.#due.add(gitDir);
    this.#settling ??= setTimeout(() => this.#checkDue(), SETTLE_MS);
  }

  #checkDue(): void {
    this.#settling = undefined;
    for (const gitDir of this.#due) {
      if (this.#checking.has(gitDir) || this.#checking.size >= PARALLEL_CHECKS) continue;
      this.#due.delete(gitDir);
      this.#check(gitDir);
    }
  }

  async #check(gitDir: string): Promise<void> {
    const repo = this.workspace.store.get(gitDir)?.repo;
    if (!repo) return;
    this.#checking.add(gitDir);
    await this.workspace.refresh(repo);
    const { started } = this.#workTree;
    await this.#watchWorkTree(gitDir);
    if (this.#workTree.started > started) this.#due.add(gitDir);
    this.#checking.delete(gitDir);
    for (const waiting of this.#due) this.#changed(waiting);
  }
}
