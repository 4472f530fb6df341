// Finds the task items in Markdown. Any kind of space counts as one: a no-break space is a slip of the finger away.
import { readable } from "../../text/encoding.js";

export interface Task {
  /** From 0. */
  line: number;
  text: string;
  /** What stands between its brackets. */
  mark: string;
  /** Ticked or cancelled. */
  done: boolean;
  /** How many list items it is nested in. */
  depth: number;
  /** Its heading and the items around it, which tell two tasks with the same text apart. */
  section: string;
  neighbours: [before: string, after: string];
}

/** Beyond GitHub's two, the marks of note apps: `/` is under way, `-` cancelled, `>` put off, `!` important. */
export const CHECKBOX = /\[([\sxX✓✔/<>!?*~-])\]/;
const DONE_MARKS = "xX✓✔-~";

const ITEM = new RegExp(`^[\\s>]*((?:[-*+]|\\d{1,9}[.)])\\s+)(?:${CHECKBOX.source}(?=\\s|$))?(.*)$`, "s");
const FENCE = /^[\s>]*(?:(?:[-*+]|\d+[.)])\s+)?(`{3,}(?=[^`]*$)|~{3,})(.*)$/s;
const HEADING = /^ {0,3}#{1,6}\s/;
const RULE = /^ {0,3}([-*_=])(?: *\1){2,}$/;
const BLANK = /^[\s>]*$/;
const CODE_INDENT = 4;

/** Each keeps its own end, so that an edit changes only what it means to. */
export function splitLines(text: string): string[] {
  return text.match(/[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+/g) ?? [];
}

function widthOf(spaces: string): number {
  return [...spaces].reduce((width, char) => (char === "\t" ? width + 4 - (width % 4) : width + 1), 0);
}

/** Within the quote, if the line is in one. */
export function indentOf(line: string): number {
  return widthOf(/^(?:> ?)*([\s>]*)/.exec(line)?.[1] ?? "");
}

/** Only plain spaces and tabs make code. */
function codeIndentOf(line: string): number {
  return widthOf(/^(?:> ?)*([ \t]*)/.exec(line)?.[1] ?? "");
}

function frontMatterLength(lines: string[]): number {
  if (lines[0]?.trimEnd() !== "---") return 0;
  return lines.findIndex((line, at) => at > 0 && /^(---|\.\.\.)\s*$/.test(line)) + 1;
}

/** A test for the last line of a block whose lines are no tasks. */
type BlockEnd = (line: string) => boolean;

/** The end of the code fence or the comment that this line opens and leaves open. */
function blockOpenedBy(line: string): BlockEnd | undefined {
  const [, fence] = FENCE.exec(line) ?? [];
  if (fence) {
    const deepest = line.indexOf(fence) + indentOf(line) + CODE_INDENT;
    return (later) => {
      const [, marks, info] = FENCE.exec(later) ?? [];
      return marks?.startsWith(fence) === true && !info && indentOf(later) < deepest;
    };
  }
  const [opener] = /^\s*(<!--|%%)/.exec(line) ?? [];
  const closer = opener?.endsWith("%%") ? "%%" : "-->";
  return opener && !line.includes(closer, opener.length) ? (later) => later.includes(closer) : undefined;
}

interface OpenItem {
  indent: number;
  /** Where its text starts. Code inside it is indented from there. */
  textIndent: number;
  text: string;
}

function isIndentedCode(line: string, parents: OpenItem[]): boolean {
  const indent = codeIndentOf(line);
  const margin = parents.findLast(({ textIndent }) => textIndent <= indent)?.textIndent ?? 0;
  return indent - margin >= CODE_INDENT;
}

export function parseTasks(text: string): Task[] {
  const lines = splitLines(readable(text)).map((line) => line.trimEnd());
  const beside = (at: number): string => lines[at]?.replace(CHECKBOX, "").trim() ?? "";
  const tasks: Task[] = [];
  const parents: OpenItem[] = [];
  const start = frontMatterLength(lines);
  let heading = "";
  let blockEnd: BlockEnd | undefined;
  let isInParagraph = false;

  for (const [at, line] of lines.entries()) {
    const followsText = isInParagraph;
    isInParagraph = false;
    if (blockEnd) {
      if (blockEnd(line)) blockEnd = undefined;
      continue;
    }
    // Code cannot interrupt a paragraph, so a line right under an item is never that, however far it is indented.
    if (at < start || BLANK.test(line) || (!followsText && isIndentedCode(line, parents))) continue;
    blockEnd = blockOpenedBy(line);
    if (HEADING.test(line)) heading = line;
    isInParagraph = !blockEnd && !HEADING.test(line) && !RULE.test(line);

    const [, bullet, mark, rest = ""] = (isInParagraph && ITEM.exec(line)) || [];
    if (followsText && isInParagraph && !bullet) continue;
    const indent = indentOf(line);
    while ((parents.at(-1)?.indent ?? -1) >= indent) parents.pop();
    if (mark && rest.trim()) {
      tasks.push({
        line: at,
        text: rest.trim(),
        mark: mark.trim() || " ",
        done: DONE_MARKS.includes(mark),
        depth: parents.length,
        section: [heading, ...parents.map((parent) => parent.text)].join("\n"),
        neighbours: [beside(at - 1), beside(at + 1)],
      });
    }
    if (bullet) parents.push({ indent, textIndent: widthOf(" ".repeat(indent) + bullet), text: rest.trim() });
  }
  return tasks;
}
