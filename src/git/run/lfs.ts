import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

let scratch: string | undefined;

function makeScratch(): string {
  try {
    const folder = mkdtempSync(join(tmpdir(), "dirtygit-lfs-"));
    process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
    return folder;
  } catch {
    // Only a repo that needs git-lfs will fail for this, and say why.
    return "/dev/null/no-temporary-folder";
  }
}

/** git-lfs stores a copy of each file that it compares. These arguments send the copies to a temporary folder. */
export function lfsArguments(): string[] {
  scratch ??= makeScratch();
  return ["-c", `lfs.storage=${scratch}`];
}
