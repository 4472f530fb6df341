import { fromBytes, toBytes } from "../../text/bytes.js";

/** One hunk of a patch, with what is needed to apply it alone. */
export interface Hunk {
  path: string;
  /** `whole` adds or removes the file. `conflict` is of a combined diff, which cannot be applied. */
  kind: "edit" | "whole" | "conflict";
  /** The ids of the file's content before and after. */
  ids: [before: string, after: string];
  /** From the `@@` line on. */
  lines: string[];
}

const ESCAPES: Record<string, string> = { a: "\x07", b: "\b", t: "\t", n: "\n", v: "\v", f: "\f", r: "\r" };

/** A path as git writes it in a patch, which is in C's quotes if it has odd characters. */
function unquotePath(written: string): string {
  if (!written.startsWith('"')) return written;
  const bytes = toBytes(written.slice(1, -1)).toString("latin1");
  const plain = bytes.replace(/\\([0-7]{3}|.)/g, (_, code: string) =>
    code.length === 3 ? String.fromCharCode(Number.parseInt(code, 8)) : (ESCAPES[code] ?? code),
  );
  return fromBytes(Buffer.from(plain, "latin1"));
}

export function quotePath(path: string): string {
  const escaped = path.replace(/["\\\x00-\x1f\x7f]/g, (char) => `\\${char.charCodeAt(0).toString(8).padStart(3, "0")}`);
  return escaped === path ? path : `"${escaped}"`;
}

/** The path that the section starting at `start`, a `diff --` line, is about. After a rename it is the new one. */
export function sectionPath(lines: string[], start: number): string {
  const [, kind, names = ""] = /^diff --(\w+) (.*)$/s.exec(lines[start] ?? "") ?? [];
  if (kind !== "git") return unquotePath(names);
  for (let at = start + 1; /^(old|new|similarity|rename|copy) /.test(lines[at] ?? ""); at++) {
    const target = /^(?:rename|copy) to (.*)$/s.exec(lines[at] ?? "")?.[1];
    if (target) return unquotePath(target);
  }
  return unquotePath(names.slice((names.length + 1) / 2)).slice(2);
}

/** The hunk whose `@@` line is at `at`. */
export function hunkAt(lines: string[], at: number): Hunk {
  const start = lines.findLastIndex((line, index) => index < at && line.startsWith("diff --"));
  const header = lines
    .slice(
      start,
      lines.findIndex((line, index) => index > start && line.startsWith("@@")),
    )
    .join("\n");
  const end = lines.findIndex((line, index) => index > at && !/^[ +\\-]/.test(line));
  const [, before = "", after = ""] = /^index (\w+)\.\.(\w+)/m.exec(header) ?? [];
  const isWhole = /^(new file mode|deleted file mode|untracked file|index \S+ 1[26]0000$)/m.test(header);
  const kind = lines[at]?.startsWith("@@@") ? "conflict" : isWhole ? "whole" : "edit";
  return {
    path: sectionPath(lines, start),
    kind,
    ids: [before, after],
    lines: lines.slice(at, end < 0 ? undefined : end),
  };
}

/**
 * A patch of this hunk alone, without any rename or change of mode. Both line numbers are set to the index's: the
 * other one counts hunks that are left out, and would send git to look for the context in the wrong place.
 */
export function patchOf({ path, lines }: Hunk, indexIs: "before" | "after"): string {
  const [, before, beforeCount = "1", after, afterCount = "1"] =
    /^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@/.exec(lines[0] ?? "") ?? [];
  const position = (count: string): string =>
    `${count === "0" ? 0 : Math.max(1, Number(indexIs === "before" ? before : after))},${count}`;
  const [a, b] = [quotePath(`a/${path}`), quotePath(`b/${path}`)];
  return [
    `diff --git ${a} ${b}`,
    `--- ${a}\t`,
    `+++ ${b}\t`,
    `@@ -${position(beforeCount)} +${position(afterCount)} @@`,
    ...lines.slice(1),
    "",
  ].join("\n");
}
