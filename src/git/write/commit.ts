import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { toBytes } from "../../text/bytes.js";
import type { Repo } from "../repo/repo.js";
import { writeGit } from "../run/writer.js";

/**
 * Needs the terminal, since a hook or a signing key may ask for something. With no message, the editor starts from
 * git's own. Returns the new commit's short id.
 */
export async function commit(repo: Repo, message: string, inEditor: boolean): Promise<string> {
  // A pasted message can be longer than an argument may be, and standard input is the terminal's.
  const folder = mkdtempSync(join(tmpdir(), "dirtygit-commit-"));
  try {
    const file = join(folder, "message");
    writeFileSync(file, toBytes(`${message}\n`));
    const source = [...(inEditor ? ["--edit"] : []), ...(message || !inEditor ? [`--file=${file}`] : [])];
    await writeGit(repo, ["commit", "--quiet", ...source], { terminal: inEditor ? "editor" : "shared" });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  return (await writeGit(repo, ["rev-parse", "--short", "HEAD"])).trim();
}
