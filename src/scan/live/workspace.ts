import { basename, dirname, relative } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Config } from "../../config/schema.js";
import type { Entry } from "../../system/files.js";
import { homeDir, isWithin, withTilde } from "../../system/paths.js";
import { mapLimited } from "../../system/pool.js";
import { type Analyzer, createAnalyzer } from "../check/analyzer.js";
import type { Targets } from "../find/targets.js";
import { findRepos } from "../find/walker.js";
import type { FoundRepo, RepoStatus } from "../repo-status.js";
import { hasVanished, type ScanProgress, scanTargets } from "../scan.js";
import { MultiGitStatus } from "../store.js";

const ACTIVE_MS = 150;

/** The scan that the screens share, and the means to keep it current. */
export class Workspace {
  readonly store = new MultiGitStatus();
  /** Rows from the cache that git has not checked again yet. They are only for showing, and never in the store. */
  readonly lastKnown = new Map<string, RepoStatus>();
  /** For each repo that has no watches, by git dir: a sentence that says why. */
  readonly polled = new Map<string, string>();
  readonly analyzer: Analyzer;
  /** The folders outside every repo that `keepsFolder` picked out during the walk. */
  folders = new Set<string>();
  /** Set while a scan is under way. */
  progress: ScanProgress | undefined;
  /** When the user last pressed a key, by `performance.now()`. */
  inputAt = Number.NEGATIVE_INFINITY;
  readonly #home = homeDir();
  readonly #listeners = new Set<() => void>();
  readonly #refreshes = new Map<string, { running: Promise<void>; next?: Promise<void> }>();
  #scan: AbortController | undefined;

  constructor(
    readonly config: Config,
    readonly targets: Targets,
    private readonly keepsFolder: (entries: Entry[]) => boolean,
  ) {
    this.analyzer = createAnalyzer(config);
    this.store.subscribe((gitDir) => {
      this.lastKnown.delete(gitDir);
      this.#tell();
    });
  }

  /** Calls `listener` when a result or the progress changes. */
  subscribe(listener: () => void): void {
    this.#listeners.add(listener);
  }

  /** Scans everything, in place of any scan under way. Earlier results stay until they are replaced. */
  async rescan(): Promise<void> {
    this.#scan?.abort();
    this.#scan = new AbortController();
    const { signal } = this.#scan;
    const folders = new Set<string>();
    const report = (progress: ScanProgress | undefined): void => {
      if (signal.aborted) return;
      this.progress = progress;
      this.#tell();
    };
    const onFolder = (path: string, entries: Entry[]): void => {
      if (!this.keepsFolder(entries)) return;
      folders.add(path);
      this.folders.add(path);
    };
    report({ found: 0, checked: 0, currentPath: "", walking: true });
    try {
      await scanTargets(this.targets, {
        config: this.config,
        store: this.store,
        signal,
        onProgress: report,
        isUserActive: () => this.#isUserActive(),
        onFolder,
      });
      this.folders = folders;
    } catch (error) {
      if (!signal.aborted) throw error;
    } finally {
      report(undefined);
    }
  }

  /** Walks again without a word, and checks only the repos that are new or whose worktrees have changed. */
  async discover(): Promise<void> {
    const missing = new Set([...this.store].map(({ gitDir }) => gitDir));
    const folders = new Set<string>();
    const changed: FoundRepo[] = [];
    const identity = (repo?: FoundRepo): string =>
      JSON.stringify([repo?.workTree, repo?.fault, repo?.sharedOn, repo?.peers]);
    await findRepos(
      this.targets,
      { config: this.config },
      {
        onRepo: (repo) => {
          missing.delete(repo.gitDir);
          if (identity(repo) !== identity(this.store.get(repo.gitDir)?.repo)) changed.push(repo);
        },
        onFolder: (path, entries) => this.keepsFolder(entries) && folders.add(path),
        onWarning: (warning) => this.store.warn(warning),
      },
    );
    this.folders = folders;
    await mapLimited(changed, 4, (repo) => this.refresh(repo));
    // One that has only become unreadable stays, to show as an error.
    await mapLimited(
      [...missing].flatMap((gitDir) => this.store.get(gitDir)?.repo ?? []),
      4,
      (repo) => this.refresh(repo),
    );
  }

  /** Checks one repo. It resolves once a check that began after this call is in the store. */
  refresh(repo: FoundRepo): Promise<void> {
    const underWay = this.#refreshes.get(repo.gitDir);
    if (underWay) {
      underWay.next ??= underWay.running.then(() => this.refresh(repo));
      return underWay.next;
    }
    const running = this.analyzer.check(repo, { previous: this.store.get(repo.gitDir) }).then(async (status) => {
      const isGone = await hasVanished(status);
      this.#refreshes.delete(repo.gitDir);
      if (isGone) this.store.delete(repo.gitDir);
      else this.store.set(status);
    });
    this.#refreshes.set(repo.gitDir, { running });
    return running;
  }

  /** Has git check those of these rows that are only last known, so that an action can go by the store. */
  async confirm(statuses: RepoStatus[]): Promise<void> {
    const unchecked = statuses.filter(({ gitDir }) => this.lastKnown.has(gitDir));
    await mapLimited(unchecked, 4, ({ repo }) => this.refresh(repo));
    for (const { gitDir } of unchecked) this.lastKnown.delete(gitDir);
    if (unchecked.length > 0) this.#tell();
  }

  /** A repo's label, else its path from the root that it was found under. */
  nameOf({ label, workTree, gitDir, separate }: Pick<FoundRepo, "workTree"> & Partial<FoundRepo>): string {
    if (label) return label;
    if (separate && gitDir) return `${withTilde(workTree, this.#home)} (${basename(gitDir)})`;
    const { roots } = this.targets;
    const root = roots.find((candidate) => isWithin(candidate, workTree));
    if (root === undefined) return withTilde(workTree, this.#home);
    return relative(roots.length > 1 || root === workTree ? dirname(root) : root, workTree) || workTree;
  }

  /** Resolves in a pause between keys, for work that can wait. */
  async whenKeysRest(): Promise<void> {
    while (this.#isUserActive()) await sleep(ACTIVE_MS / 3);
  }

  #isUserActive(): boolean {
    return performance.now() - this.inputAt < ACTIVE_MS;
  }

  #tell(): void {
    for (const listener of this.#listeners) listener();
  }
}
