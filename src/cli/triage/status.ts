import type { ReasonKind } from "../../config/reason-kinds.js";
import type { RepoStatus } from "../../scan/repo-status.js";
import { judgeOnly } from "../../scan/verdict.js";
import { UsageError } from "../../system/errors.js";
import { toBytes } from "../../text/bytes.js";
import type { PlaceFlags } from "../definitions/shared.js";
import { FORMATS } from "../formats/status.js";
import { prepare, scanAloud } from "../scanning.js";

export interface StatusFlags extends PlaceFlags {
  all?: boolean;
  json?: boolean;
  format?: keyof typeof FORMATS;
  null?: boolean;
  branch?: boolean;
  check?: boolean;
  fetch?: boolean;
  only?: ReasonKind[];
  ignore?: ReasonKind[];
}

export async function status(directories: string[], flags: StatusFlags): Promise<void> {
  const { only, ignore = [], format = flags.json ? "json" : flags.null ? "paths" : "text" } = flags;
  if (flags.json && format !== "json") throw new UsageError(`--json cannot go with --format ${format}`);
  if (flags.null && format !== "paths") throw new UsageError("-0 goes with --format paths only");

  const setup = await prepare(directories, flags);
  setup.config.reasons.ignore.push(...ignore);
  const store = await scanAloud(setup);
  if (flags.fetch) await (await import("./fetch-all.js")).fetchAll(store, setup.config);
  const narrow = (repo: RepoStatus): RepoStatus =>
    only ? { ...repo, ...judgeOnly(repo.reasons, only, ignore, repo.hidden) } : repo;
  const checked = store.all().map(narrow);
  const shown = flags.all ? checked : checked.filter(({ listed }) => listed);

  const hadNowhereToLook = setup.targets.roots.length + setup.targets.repos.length === 0;
  if (flags.check && (hadNowhereToLook || checked.some(({ listed }) => listed))) process.exitCode = 1;
  const report = { checked, shown, warnings: store.warnings, targets: setup.targets };
  process.stdout.write(toBytes(FORMATS[format](report, flags)));
}
