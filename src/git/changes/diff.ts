import { lstatSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { causeOf } from "../../system/errors.js";
import { readPart } from "../../system/files.js";
import { fromBytes, fsPath } from "../../text/bytes.js";
import { count, grouped } from "../../text/words.js";
import { resolveCommit } from "../history/refs.js";
import type { Reader } from "../run/reader.js";
import { quotePath } from "./hunks.js";
import { type FileStatus, isStaged, isUntracked, pathsOf } from "./porcelain.js";

export type Side = "worktree" | "staged";

export interface Diff {
  /** The patch, byte for byte: a carriage return stays on its line. */
  lines: string[];
  /** What was left out, if anything. */
  notice?: string;
  /** It breaks off, maybe in the middle of a hunk. */
  cut?: boolean;
}

const MAX_BYTES = 16 << 20;
const MAX_LINES = 200_000;
const MAX_UNTRACKED_FILES = 200;
const MAX_PATHSPECS = 500;
// Plumbing commands take no notice of the user's diff settings.
const PATCH = [
  "-p",
  "-M",
  "--full-index",
  "--no-ext-diff",
  "--no-textconv",
  "--no-color",
  "--submodule=short",
  "--ignore-submodules=dirty",
];
const PLAIN = ["-c", "diff.suppressBlankEmpty=false"];

export function hasChangesOn(side: Side, file: FileStatus): boolean {
  return side === "staged" ? isStaged(file) : file.worktree !== " ";
}

function linesOf(bytes: Buffer): string[] {
  const lines = fromBytes(bytes).split("\n", MAX_LINES + 2);
  if (lines.at(-1) === "") lines.pop();
  return lines;
}

function limited(lines: string[], cut: boolean): Diff {
  if (!cut && lines.length <= MAX_LINES) return { lines };
  return {
    lines: lines.slice(0, MAX_LINES),
    cut: true,
    notice: `Cut at the limit of ${MAX_BYTES >> 20} MB or ${grouped(MAX_LINES)} lines`,
  };
}

/** An untracked file as the patch that would add it. */
function additionOf(workTree: string, path: string, maxBytes: number): { lines: string[]; size: number } {
  const full = join(workTree, path);
  const header = [`diff --git ${quotePath(`a/${path}`)} ${quotePath(`b/${path}`)}`, "untracked file"];
  try {
    const stats = lstatSync(fsPath(full));
    if (stats.isDirectory()) return { lines: [...header, "A repository in a folder that is not scanned"], size: 0 };
    const start = (length: number): Buffer => readPart(full, (size) => [0, Math.min(size, length)]) ?? Buffer.alloc(0);
    if (!stats.isSymbolicLink() && start(8000).includes(0))
      return { lines: [...header, `Binary file ${path}, ${count(stats.size, "byte")}`], size: 0 };
    const content = stats.isSymbolicLink() ? readlinkSync(fsPath(full), "buffer") : start(maxBytes);
    const added = linesOf(content).map((line) => `+${line}`);
    return {
      lines: [...header, added.length > 0 ? `@@ -0,0 +1,${added.length} @@` : "Empty file"].concat(added),
      size: stats.size,
    };
  } catch (error) {
    return { lines: [...header, `Cannot read it: ${causeOf(error)}`], size: 0 };
  }
}

async function emptyTree(reader: Reader): Promise<string> {
  return (await reader.text(["hash-object", "-t", "tree", "--stdin"])).trim();
}

/** The changes of these files on one side. */
export async function readDiff(reader: Reader, side: Side, files: FileStatus[]): Promise<Diff> {
  const changed = files.filter((file) => hasChangesOn(side, file));
  const tracked = changed.filter((file) => !isUntracked(file));
  let diff: Diff = { lines: [] };
  let room = MAX_BYTES;
  if (tracked.length > 0) {
    const base = side === "staged" && ((await resolveCommit(reader, "HEAD")) ?? (await emptyTree(reader)));
    const command = base
      ? ["diff-index", "--cached", "--ita-invisible-in-index", ...PATCH, base]
      : ["diff-files", "--cc", ...PATCH];
    const paths = tracked.length > MAX_PATHSPECS ? [] : tracked.flatMap(pathsOf);
    const { stdout, cut } = await reader.run([...PLAIN, ...command, "--", ...paths], { maxBytes: MAX_BYTES });
    diff = limited(linesOf(stdout), cut);
    room -= stdout.length;
  }

  const untracked = changed.filter(isUntracked);
  for (const { path } of untracked.slice(0, MAX_UNTRACKED_FILES)) {
    if (diff.notice) return diff;
    const { lines, size } = additionOf(reader.repo.workTree, path, room);
    room -= size;
    diff = limited(diff.lines.concat(lines), room < 0);
  }
  const unseen = untracked.length - MAX_UNTRACKED_FILES;
  return unseen > 0
    ? { notice: `${count(unseen, "more untracked file")}: select one in Status to see it`, ...diff }
    : diff;
}

/** What a stash holds, its untracked files included. */
export async function readStashDiff(reader: Reader, commit: string): Promise<Diff> {
  const show = [...PLAIN, "diff-tree", "-r", "--no-commit-id", ...PATCH];
  const tracked = await reader.run([...show, `${commit}^1`, commit], { maxBytes: MAX_BYTES });
  const extra = tracked.cut ? null : await resolveCommit(reader, `${commit}^3`);
  if (!extra) return limited(linesOf(tracked.stdout), tracked.cut);
  const untracked = await reader.run([...show, "--root", extra], { maxBytes: MAX_BYTES - tracked.stdout.length });
  return limited(linesOf(Buffer.concat([tracked.stdout, untracked.stdout])), untracked.cut);
}
