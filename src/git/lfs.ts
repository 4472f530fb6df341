import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { statIfPresent } from "../system/files.js";
import type { Repo } from "./repo.js";

let scratch: string | undefined;

/** git-lfs stores a copy of each file that it compares. These arguments send the copies to a temporary folder. */
export function lfsArguments({ commonDir }: Repo): string[] {
  if (!statIfPresent(`${commonDir}/lfs`)) return [];
  if (scratch === undefined) {
    const folder = mkdtempSync(join(tmpdir(), "dirtygit-lfs-"));
    process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
    scratch = folder;
  }
  return ["-c", `lfs.storage=${scratch}`];
}
