import { isAbsolute } from "node:path";
import type { Repo } from "../../git/repo/repo.js";
import { createAnalyzer } from "../../scan/check/analyzer.js";
import type { Targets } from "../../scan/find/targets.js";
import { causeOf, messageOf, UsageError } from "../../system/errors.js";
import { homeDir, isWithin, withTilde } from "../../system/paths.js";
import { mapLimited } from "../../system/pool.js";
import { compareText } from "../../text/words.js";
import { futureRealPath } from "../folders.js";
import { fromPlace, KIND, type Manifest, placeOf, type SavedRepo, VERSION } from "../manifest.js";
import { commit, makeDestination, readDestination, sweep } from "./destination.js";
import { sizeOf } from "./files.js";
import { type Family, rootsOf } from "./find.js";
import { LEFT_OUT, type LeftOut } from "./left-out.js";
import { exclusively } from "./lock.js";
import { readmeFor } from "./readme.js";
import type { RescuedRepo, RescueReport } from "./report.js";
import { saveRepo } from "./save-repo.js";
import { type Finding, PARALLEL_REPOS, type SurveyOptions, surveyAll } from "./survey-all.js";

export interface RescueProgress {
  step: "reading" | "saving";
  done: number;
  total: number;
  path: string;
}

export interface RescueOptions extends SurveyOptions {
  dryRun?: boolean;
  /** What `restore --into` will stand in for, where that is not the roots that are searched. */
  roots?: string[];
  onProgress?(progress: RescueProgress): void;
}

interface Outcome {
  /** Absent if the repo could not be saved. */
  saved?: SavedRepo;
  row: RescuedRepo;
  leftOut: LeftOut[];
}

/** Packing a large history takes as long as it takes. */
const NO_TIMEOUT = 2 ** 31 - 1;

function pathOf({ commonDir, found }: Family): string {
  const [first] = found;
  return first && !first.separate ? first.workTree : commonDir;
}

function checkedDestination(path: string): string {
  if (path === "") throw new UsageError("the destination's name is empty");
  try {
    const dest = futureRealPath(path);
    readDestination(dest);
    return dest;
  } catch (error) {
    throw error instanceof UsageError ? error : new UsageError(`cannot use ${withTilde(path)}: ${causeOf(error)}`);
  }
}

function refuseInsideRepo(dest: string, findings: Finding[]): void {
  for (const { family, survey } of findings) {
    const trees = survey
      ? survey.worktrees.filter(({ present, trackedOnly }) => present && !trackedOnly).map(({ repo }) => repo)
      : family.found.filter(({ separate }) => !separate);
    const around = [family.commonDir, ...trees.map(({ workTree }) => workTree)].find((top) => isWithin(top, dest));
    if (around !== undefined)
      throw new UsageError(
        `${withTilde(dest)} lies in ${withTilde(around)}, a repo that is being rescued; name a folder outside it`,
      );
  }
}

async function failed(family: Family, failure: string, earlier: SavedRepo | undefined): Promise<Outcome> {
  const path = pathOf(family);
  const reason = earlier ? `${failure} (its earlier rescue is kept)` : failure;
  return {
    row: {
      path,
      gitDir: family.commonDir,
      outcome: "failed",
      hasHistory: false,
      files: 0,
      deletions: 0,
      bytes: 0,
      notes: [],
      reason,
    },
    leftOut: [{ kind: "repo", path, bytes: await sizeOf(path), reason }],
  };
}

async function saveAll(
  dest: string,
  findings: Finding[],
  earlier: Manifest | undefined,
  options: RescueOptions,
): Promise<Outcome[]> {
  const { config, dryRun, signal } = options;
  const analyzer = createAnalyzer({ ...config, timeout: NO_TIMEOUT });
  const before = new Map(earlier?.repos.map((repo) => [repo.gitDir, repo]));
  let done = 0;
  return mapLimited(findings, PARALLEL_REPOS, async (finding): Promise<Outcome> => {
    const { family, survey } = finding;
    const previous = before.get(withTilde(family.commonDir));
    try {
      if (!survey) return await failed(family, finding.failure, previous);
      const outcome = await saveRepo(survey, previous, analyzer, { dest, dryRun, signal });
      return { ...outcome, leftOut: [...survey.leftOut, ...outcome.leftOut] };
    } catch (error) {
      return await failed(family, messageOf(error), previous);
    } finally {
      options.onProgress?.({ step: "saving", done: ++done, total: findings.length, path: pathOf(family) });
    }
  });
}

/** A repo that was not saved this time keeps its entry: its disk may be away, or this may be the new machine already. */
function updated(earlier: Manifest | undefined, outcomes: Outcome[], roots: string[]): Manifest {
  const fresh = outcomes.flatMap(({ saved }) => saved ?? []);
  const replaced = new Set(fresh.map(({ gitDir }) => gitDir));
  const repos = [...fresh, ...(earlier?.repos ?? []).filter(({ gitDir }) => !replaced.has(gitDir))];
  const held = new Set(repos.map(({ gitDir }) => gitDir));
  const unsaved = outcomes
    .map(({ row }) => ({ path: withTilde(row.path), gitDir: withTilde(row.gitDir), reason: row.reason ?? "" }))
    .filter(({ gitDir }) => !held.has(gitDir));
  return {
    kind: KIND,
    version: VERSION,
    savedAt: new Date().toISOString(),
    home: homeDir(),
    roots: [...new Set([...(earlier?.roots ?? []), ...roots.map((root) => withTilde(root))])].sort(compareText),
    repos,
    unsaved,
  };
}

function reportOf(
  dest: string,
  manifest: Manifest,
  outcomes: Outcome[],
  elsewhere: LeftOut[],
  dryRun = false,
): RescueReport {
  const leftOut = [...outcomes.flatMap((outcome) => outcome.leftOut), ...elsewhere];
  const seen = new Set(outcomes.map(({ row }) => withTilde(row.gitDir)));
  const relied = manifest.repos.filter(({ history }) => history.needs.length > 0).flatMap(({ sources }) => sources);
  return {
    dest,
    dryRun,
    complete: !leftOut.some(({ kind }) => LEFT_OUT[kind].isWork),
    repos: outcomes.map(({ row }) => row),
    leftOut,
    kept: manifest.repos
      .filter(({ gitDir }) => !seen.has(gitDir))
      .map((repo) => fromPlace(placeOf(repo), manifest.home)),
    localRemotes: [...new Set(relied.map(({ url }) => url).filter((url) => isAbsolute(url)))],
  };
}

/** Saves all that exists only in the targets' repos to the folder `path`, or brings the rescue there up to date. */
export async function rescue(path: string, targets: Targets, options: RescueOptions): Promise<RescueReport> {
  const dest = checkedDestination(path);
  let done = 0;
  const { findings, leftOut } = await surveyAll(targets, dest, options, (family, total) =>
    options.onProgress?.({ step: "reading", done: ++done, total, path: pathOf(family) }),
  );
  refuseInsideRepo(dest, findings);
  const roots = rootsOf(
    options.roots ?? targets.roots,
    findings.map(({ family }) => family),
  );

  async function run(): Promise<RescueReport> {
    const earlier = readDestination(dest);
    // What a killed rescue left behind may be what fills the disk.
    if (!options.dryRun) sweep(dest, earlier);
    const outcomes = await saveAll(dest, findings, earlier, options);
    options.signal?.throwIfAborted();
    const manifest = updated(earlier, outcomes, roots);
    if (!options.dryRun) {
      await commit(dest, manifest, readmeFor(manifest));
      sweep(dest, manifest);
    }
    return reportOf(dest, manifest, outcomes, leftOut, options.dryRun);
  }

  if (options.dryRun) return run();
  makeDestination(dest);
  return exclusively(dest, run);
}

/** The same for some repos, with their worktrees and all that is nested in them. */
export function rescueRepos(dest: string, repos: Repo[], options: RescueOptions): Promise<RescueReport> {
  const roots = repos.filter(({ separate }) => !separate).map(({ workTree }) => workTree);
  return rescue(dest, { roots, repos, warnings: [] }, options);
}
