import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fsPath, toBytes } from "../../text/bytes.js";
import type { Repo } from "../repo/repo.js";
import { writeGit } from "../run/writer.js";

/**
 * Needs the terminal, since a hook or a signing key may ask for something. With no message, the editor starts from
 * git's own. Returns the new commit's short id.
 */
export async function commit(repo: Repo, message: string, inEditor: boolean): Promise<string> {
  // A pasted message can be longer than an argument may be, and standard input is the terminal's.
  const file = join(repo.gitDir, "DIRTYGIT_MSG");
  const source = [...(inEditor ? ["--edit"] : []), ...(message || !inEditor ? [`--file=${file}`] : [])];
  rmSync(fsPath(file), { force: true });
  writeFileSync(fsPath(file), toBytes(`${message}\n`), { flag: "wx" });
  try {
    await writeGit(repo, ["commit", "--quiet", ...source], { terminal: inEditor ? "editor" : "shared" });
  } finally {
    rmSync(fsPath(file), { force: true });
  }
  return (await writeGit(repo, ["rev-parse", "--short", "HEAD"])).trim();
}
