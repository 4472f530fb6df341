// What a repo keeps about one linked worktree, in `worktrees/<id>`: its HEAD, index and reflog.
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { listFolderSync, statIfPresent } from "../../system/files.js";
import { fsPath } from "../../text/bytes.js";
import type { Repo } from "../repo/repo.js";

/** Each file in base64, by its path in the folder. */
export type WorktreeRecord = Record<string, string>;

/** Why git itself would refuse to remove this worktree, if it would. */
export function whyNotRemovable({ gitDir }: Repo): string | undefined {
  if (statIfPresent(join(gitDir, "locked"))) return "it is a locked worktree";
  return statIfPresent(join(gitDir, "modules")) ? "it is a worktree with submodules of its own" : undefined;
}

export function readRecord({ gitDir }: Repo): WorktreeRecord {
  const filesIn = (prefix: string): [string, string][] =>
    listFolderSync(join(gitDir, prefix)).flatMap((entry): [string, string][] => {
      const path = prefix + entry.name;
      return entry.isDirectory()
        ? filesIn(`${path}/`)
        : entry.isFile()
          ? [[path, readFileSync(fsPath(join(gitDir, path)), "base64")]]
          : [];
    });
  return Object.fromEntries(filesIn(""));
}

/** Frees the worktree's branch. The rename makes it one step. */
export function removeRecord({ gitDir, commonDir }: Repo): void {
  const doomed = fsPath(join(commonDir, `dirtygit-${process.pid}.tmp`));
  renameSync(fsPath(gitDir), doomed);
  rmSync(doomed, { recursive: true });
}

export function restoreRecord({ gitDir, commonDir }: Repo, record: WorktreeRecord): void {
  if (!statIfPresent(commonDir)) throw new Error("the repo that it is a worktree of is no longer there");
  if (statIfPresent(gitDir)) {
    if (readFileSync(fsPath(join(gitDir, "gitdir")), "base64") === record.gitdir) return;
    throw new Error("a new worktree has its name, and undo never overwrites newer work");
  }
  const draft = join(commonDir, `dirtygit-${process.pid}.tmp`);
  for (const [path, content] of Object.entries(record)) {
    mkdirSync(fsPath(dirname(join(draft, path))), { recursive: true });
    writeFileSync(fsPath(join(draft, path)), content, "base64");
  }
  mkdirSync(fsPath(dirname(gitDir)), { recursive: true });
  renameSync(fsPath(draft), fsPath(gitDir));
}
