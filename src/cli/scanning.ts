// From flags to a finished scan, for the commands that print.
import { loadConfig } from "../config/load.js";
import type { Config } from "../config/schema.js";
import { refreshEnvironment } from "../git/run/environment.js";
import { reachTargets, type Targets } from "../scan/find/targets.js";
import { type ScanProgress, scanTargets, type TargetScanOptions } from "../scan/scan.js";
import { wakeScouts } from "../scan/scout/scout.js";
import type { MultiGitStatus } from "../scan/store.js";
import { UsageError } from "../system/errors.js";
import { expand, withTilde } from "../system/paths.js";
import type { PlaceFlags } from "./definitions/shared.js";
import { printWarnings } from "./formats/output.js";
import { progressLine } from "./formats/progress.js";

export interface Setup {
  config: Config;
  targets: Targets;
}

/** A shell leaves the tilde in `--git-dir=~/x` alone. */
export const untilde = (path: string): string => path.replace(/^~(?=\/|$)/, expand);

/** Loads the config and finds where to look. Throws a `UsageError` before anything has been printed. */
export async function prepare(directories: string[], flags: PlaceFlags): Promise<Setup> {
  const { gitDir = [], workTree = [] } = flags;
  if (workTree.length > 0 && workTree.length !== gitDir.length) {
    throw new UsageError(
      `each --work-tree needs its own --git-dir, got ${gitDir.length} --git-dir and ${workTree.length} --work-tree`,
    );
  }
  refreshEnvironment();
  wakeScouts();
  const config = await loadConfig(flags.config);
  config.scandirs.maxdepth = flags.depth ?? flags.maxDepth ?? config.scandirs.maxdepth;
  const pairs = gitDir.map((path, at) => ({ gitDir: untilde(path), workTree: workTree[at] && untilde(workTree[at]) }));
  const targets = await reachTargets(
    { directories: [...directories, ...(flags.root ?? [])].map(untilde), pairs },
    config,
  );
  return { config, targets: { ...targets, warnings: [...config.warnings, ...targets.warnings] } };
}

/** Scans with a progress line where stderr is a terminal, and prints the warnings. */
export async function scanAloud(
  { config, targets }: Setup,
  options: Partial<TargetScanOptions> = {},
): Promise<MultiGitStatus> {
  const progress = progressLine();
  const onProgress = ({ found, checked, currentPath }: ScanProgress): void =>
    progress.show(`found ${found}, checked ${checked}  ${withTilde(currentPath)}`);
  const store = await scanTargets(targets, {
    config,
    onProgress: progress.isShown ? onProgress : undefined,
    ...options,
  }).finally(progress.clear);
  printWarnings(store.warnings);
  return store;
}
