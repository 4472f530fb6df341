// Git stays the only judge. Its last answer for a repo is used again if file metadata shows that nothing which the
// answer depends on has changed, and in any doubt git is asked.
import type { Config } from "../../config/schema.js";
import { isUntracked } from "../../git/changes/porcelain.js";
import type { Analyzer, CheckOptions } from "../check/analyzer.js";
import type { FoundRepo, RepoStatus } from "../repo-status.js";
import { scout, wakeScouts } from "../scout/scout.js";
import { snoozeOf } from "../snooze/snoozes.js";
import { rejudge } from "../verdict.js";
import { readCircumstances } from "./circumstances.js";
import { digestOf, readCacheFile, writeCacheFile } from "./files.js";
import { type Layout, type Subject, subjectOf } from "./subject.js";

interface Proof {
  status: RepoStatus;
  digest: string;
  layout?: Layout;
}

export interface Proofs {
  /** An analyzer whose checks may skip git. It is for printing only: no action may go by it. */
  speedUp(analyzer: Analyzer): Analyzer;
  /** Stores the proofs of the repos that were checked. */
  save(): Promise<void>;
}

/** With this many repos to prove, a scout for each core repays its start. */
const MANY_PROOFS = 30;
/** From about 10,000 files on, git looks at them so much faster that it more than repays its start. */
const MAX_INDEX_BYTES = 1 << 20;
/** A proof that is slower than this saves nothing. */
const PATIENCE_MS = 3000;
const SEAL_BATCH = 8;
const MAX_DRIFT_MS = 20;

/** Returns a function that tells whether the clock has been set back since. Being held up never looks like that. */
function clockMinder(): () => boolean {
  const wall = Date.now();
  const steady = performance.now();
  return () => performance.now() - steady > Date.now() - wall + MAX_DRIFT_MS;
}

/** Errors and unreadable folders can mend with no trace in the metadata, and a snooze goes by the contents of files. */
function isProvable(status: RepoStatus): boolean {
  const { severity, unreadable, files, changed, untracked, gitDir, readOtherFolders } = status;
  const isWhole = severity !== "error" && unreadable.length === 0 && files.length === changed + untracked;
  return isWhole && !readOtherFolders && !snoozeOf(gitDir);
}

/** Call this before making the analyzer, which reads the user's git config. */
export async function openProofs(scope: string, config: Config): Promise<Proofs> {
  const name = `proofs-${digestOf(scope)}`;
  const wasClockSetBack = clockMinder();
  const { key, user } = await readCircumstances(config);
  const file = readCacheFile<string, Proof>(name);
  const earlier = new Map(file?.head === key ? file.items.map((proof) => [proof.status.gitDir, proof]) : []);
  const kept: Proof[] = [];
  const unsealed: RepoStatus[] = [];
  const sealing: Promise<void>[] = [];
  const patience = { timeout: Math.min(config.timeout, PATIENCE_MS) };
  if (earlier.size >= MANY_PROOFS) wakeScouts({ manyErrands: true });

  async function recall(repo: FoundRepo): Promise<RepoStatus | undefined> {
    const proof = earlier.get(repo.gitDir);
    if (!proof || JSON.stringify(proof.status.repo) !== JSON.stringify(repo) || !isProvable(proof.status)) return;
    const checkedAt = Date.now();
    const print = await scout(
      "fingerprint",
      { ...subjectOf(proof.status), user, layout: proof.layout },
      patience,
    ).catch(() => null);
    if (!print?.isProof || print.digest !== proof.digest) return;
    kept.push(proof);
    return rejudge({ ...proof.status, checkedAt }, config);
  }

  /**
   * A first proof takes the files that git did not list to be as the index has them, which saves looking at them all.
   * If one is not, that proof fails, and the next one looks.
   */
  function subjectToSeal(status: RepoStatus): Subject {
    const listed = status.files.filter((one) => !isUntracked(one)).map(({ path }) => path);
    return {
      ...subjectOf(status),
      user,
      onlyTracked: earlier.has(status.gitDir) ? undefined : listed,
      maxIndexBytes: MAX_INDEX_BYTES,
    };
  }

  async function seal(statuses: RepoStatus[]): Promise<void> {
    const prints = await scout("fingerprints", statuses.map(subjectToSeal), patience).catch(() => []);
    for (const [at, status] of statuses.entries()) {
      const print = prints[at];
      if (print?.isProof && print.settledAt < status.checkedAt)
        kept.push({ status, digest: print.digest, layout: print.layout });
    }
  }

  async function check(analyzer: Analyzer, repo: FoundRepo, options: CheckOptions = {}): Promise<RepoStatus> {
    const recalled = await recall(repo);
    if (recalled) return recalled;
    const status = await analyzer.check(repo, options);
    if (isProvable(status)) unsealed.push(status);
    if (unsealed.length >= SEAL_BATCH) sealing.push(seal(unsealed.splice(0)));
    return status;
  }

  return {
    speedUp: (analyzer) => ({ ...analyzer, check: (repo, options) => check(analyzer, repo, options) }),
    async save() {
      if (unsealed.length > 0) sealing.push(seal(unsealed));
      await Promise.all(sealing);
      const isSame = kept.length === earlier.size && kept.every((proof) => earlier.get(proof.status.gitDir) === proof);
      // If the clock was set back meanwhile, a write during a check may bear a time before it.
      if (isSame || wasClockSetBack()) return;
      writeCacheFile(
        name,
        key,
        kept.map((proof) => JSON.stringify(proof)),
      );
    },
  };
}
