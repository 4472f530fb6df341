// Finds and edits task items in Markdown. Lines keep their own ends, so that an edit changes only what it means to.

export interface Task {
  /** From 0. */
  line: number;
  text: string;
  done: boolean;
  /** How many list items it is nested in. */
  depth: number;
  /** Its heading and the items around it, which tell two tasks with the same text apart. */
  section: string;
  neighbours: [before: string, after: string];
}

const ITEM = /^((?:[ \t]*>)*[ \t]*)(?:[-*+]|\d{1,9}[.)])[ \t]+(?:\[([ xX])\](?=\s|$))?(.*)$/s;
const FENCE = /^[\s>]*(?:(?:[-*+]|\d+[.)])\s+)?(`{3,}(?=[^`]*$)|~{3,})(.*)$/s;

const splitLines = (text: string): string[] => text.match(/[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+/g) ?? [];
const indentOf = (line: string): number => (/^(?:> ?)*([ \t>]*)/.exec(line)?.[1] ?? "").replaceAll("\t", "    ").length;

function frontMatterLength(lines: string[]): number {
  return lines[0]?.trimEnd() === "---"
    ? lines.findIndex((line, at) => at > 0 && /^(---|\.\.\.)\s*$/.test(line)) + 1
    : 0;
}

export function parseTasks(text: string): Task[] {
  const lines = splitLines(text);
  const tasks: Task[] = [];
  const parents: { indent: number; text: string }[] = [];
  let heading = "";
  let fence: string | undefined;
  let commentEnd: string | undefined;

  for (let at = frontMatterLength(lines); at < lines.length; at++) {
    const line = (lines[at] ?? "").trimEnd();
    const [, marks, info] = FENCE.exec(line) ?? [];
    const wasFenced = fence !== undefined;
    if (marks && !fence) fence = marks;
    else if (fence && marks?.startsWith(fence) && !info?.trim()) fence = undefined;
    if (wasFenced || fence || !line) continue;
    const opener: string = commentEnd ? "" : (/^\s*(<!--|%%)/.exec(line)?.[0] ?? "");
    if (opener) commentEnd = opener.endsWith("%%") ? "%%" : "-->";
    if (commentEnd) {
      if (line.includes(commentEnd, opener.length)) commentEnd = undefined;
      continue;
    }
    if (/^#{1,6}\s/.test(line)) heading = line;
    const indent = indentOf(line);
    while ((parents.at(-1)?.indent ?? -1) >= indent) parents.pop();
    const [item, , box, rest = ""] = ITEM.exec(line) ?? [];
    if (box && rest.trim()) {
      const section = [heading, ...parents.map((parent) => parent.text)].join("\n");
      const beside = (other: string | undefined): string => other?.replace(/\[[ xX]\]/, "").trim() ?? "";
      tasks.push({
        line: at,
        text: rest.trim(),
        done: box !== " ",
        depth: parents.length,
        section,
        neighbours: [beside(lines[at - 1]), beside(lines[at + 1])],
      });
    }
    if (item) parents.push({ indent, text: rest.trim() });
  }
  return tasks;
}

/** Finds in `now` the task that was one of `then`. Undefined in any doubt. */
export function findAgain(task: Task, then: Task[], now: Task[]): Task | undefined {
  if (JSON.stringify(then) === JSON.stringify(now)) return now.find(({ line }) => line === task.line);
  const sameText = (other: Task): boolean => other.text === task.text;
  const sameSection = (other: Task): boolean => sameText(other) && other.section === task.section;
  const sameSides = (other: Task): boolean =>
    sameSection(other) && other.neighbours.join("\n") === task.neighbours.join("\n");
  // With a twin more or less, which of them came or went cannot be known.
  const isSameNumber = then.filter(sameSection).length === now.filter(sameSection).length;
  for (const isAlike of [sameText, sameSection, ...(isSameNumber ? [sameSides] : [])]) {
    const [before, after] = [then.filter(isAlike), now.filter(isAlike)];
    if (before.length === 1 && after.length === 1) return after[0];
  }
  // Twins that have only moved, together: as many as before, in the same states, the same distances apart.
  const [before, after] = [then.filter(sameSection), now.filter(sameSection)];
  const pattern = (twins: Task[]): string =>
    twins.map(({ line, done }) => `${line - (twins[0]?.line ?? 0)} ${done}`).join();
  return pattern(before) === pattern(after) ? after[before.findIndex(({ line }) => line === task.line)] : undefined;
}

export function withDone(text: string, { line }: Task, done: boolean): string {
  const lines = splitLines(text);
  return lines.with(line, (lines[line] ?? "").replace(/\[[ xX]\]/, done ? "[x]" : "[ ]")).join("");
}

/** Appends lines, with the line ends that the text has. */
export function withLines(text: string, added: string[]): string {
  const end = /\r\n|\r|\n/.exec(text)?.[0] ?? "\n";
  const result = text + (text === "" || /[\r\n]$/.test(text) ? "" : end) + added.map((line) => line + end).join("");
  if (parseTasks(result).length <= parseTasks(text).length)
    throw new Error("it ends inside a code fence or a comment, where a task would not count");
  return result;
}

/** Takes out a task and all that is nested in it. The lines come back without their indent and ends. */
export function cutOut(text: string, { line }: Task): { rest: string; taken: string[] } {
  const lines = splitLines(text);
  const first = lines[line] ?? "";
  let end = line + 1;
  for (let at = end; at < lines.length; at++) {
    const next = lines[at] ?? "";
    if (next.trim() === "") continue;
    if (indentOf(next) <= indentOf(first)) break;
    end = at + 1;
  }
  const indent = /^[ \t>]*/.exec(first)?.[0] ?? "";
  const taken = lines
    .slice(line, end)
    .map((one) => (one.startsWith(indent) ? one.slice(indent.length) : one).replace(/[\r\n]+$/, ""));
  return { rest: lines.toSpliced(line, end - line).join(""), taken };
}
