import { join } from "node:path";
import { listIfPresent } from "../../system/files.js";
import type { Repo } from "./repo.js";

function holdsFile(folder: string): boolean {
  return listIfPresent(folder).some((entry) => !entry.isDirectory() || holdsFile(join(folder, entry.name)));
}

/** Whether git-annex keeps the content of any file here. A commit holds only a link to it. */
export function hasAnnexedContent({ commonDir }: Repo): boolean {
  return holdsFile(join(commonDir, "annex", "objects"));
}
