import type { ReasonKind } from "../../config/reason-kinds.js";
import { createAnalyzer } from "../../scan/check/analyzer.js";
import { awake, judgeOnly } from "../../scan/verdict.js";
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
  verify?: boolean;
  snooze?: boolean;
  only?: ReasonKind[];
  ignore?: ReasonKind[];
}

export async function status(directories: string[], flags: StatusFlags): Promise<void> {
  const { only, ignore = [], format = flags.json ? "json" : flags.null ? "paths" : "text" } = flags;
  if (flags.json && format !== "json") throw new UsageError(`--json cannot go with --format ${format}`);
  if (flags.null && format !== "paths") throw new UsageError("-0 goes with --format paths only");

  const setup = await prepare(directories, flags);
  setup.config.reasons.ignore.push(...ignore);
  const analyzer = createAnalyzer(setup.config);
  const store = await scanAloud(setup, { analyzer });
  const steps = (["fetch", "verify"] as const).filter((step) => flags[step]);
  if (steps.length > 0)
    await (await import("./ask-remotes.js")).askRemotes(store, steps, analyzer, setup.config.timeout);
  const checked = store
    .all()
    .map((repo) => (only ? judgeOnly(repo, only, ignore) : repo))
    .map((repo) => (flags.snooze === false ? awake(repo) : repo));
  const shown = flags.all ? checked : checked.filter(({ listed }) => listed);

  const hadNowhereToLook = setup.targets.roots.length + setup.targets.repos.length === 0;
  if (flags.check && (hadNowhereToLook || checked.some(({ listed }) => listed))) process.exitCode = 1;
  const report = { checked, shown, warnings: store.warnings, targets: setup.targets };
  process.stdout.write(toBytes(FORMATS[format](report, flags)));
}
