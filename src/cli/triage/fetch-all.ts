import { fetch, onePerRepository, PARALLEL_SYNCS } from "../../actions/sync.js";
import type { Config } from "../../config/schema.js";
import { createAnalyzer } from "../../scan/check/analyzer.js";
import type { MultiGitStatus } from "../../scan/store.js";
import { messageOf } from "../../system/errors.js";
import { withTilde } from "../../system/paths.js";
import { mapLimited } from "../../system/pool.js";
import { printWarnings } from "../formats/output.js";

/** Fetches every repo that has a remote and is not hidden, and checks it again. A failure is a warning, and exit code 1. */
export async function fetchAll(store: MultiGitStatus, config: Config): Promise<void> {
  const statuses = store.all().filter(({ remotes, hidden }) => remotes.length > 0 && !hidden);
  await mapLimited(onePerRepository(statuses), PARALLEL_SYNCS, (status) =>
    fetch(status, { timeout: config.timeout }).catch((error) => {
      const warning = `cannot fetch ${withTilde(status.path)}: ${messageOf(error)}`;
      store.warn(warning);
      printWarnings([warning]);
      process.exitCode = 1;
    }),
  );
  const analyzer = createAnalyzer(config);
  await mapLimited(statuses, 4, async ({ repo }) => store.set(await analyzer.check(repo)));
}
