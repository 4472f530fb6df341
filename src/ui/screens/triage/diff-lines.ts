import { sectionPath } from "../../../git/changes/hunks.js";
import { sliceColumns, textWidth } from "../../../text/width.js";
import { type Line, slice, span } from "../../kit/line.js";

/** A line of a patch as the Diff pane shows it. The four lines that open each file become one. */
export interface DiffRow {
  kind: "file" | "hunk" | "note" | "change";
  text: string;
  /** On a hunk: its file. */
  file?: string;
  /** Its place in the patch. */
  line: number;
  /** How many columns of `+` and `-` a change has: two in a conflict. */
  signs: number;
}

const TAB_WIDTH = 4;

export function diffRows(lines: string[]): DiffRow[] {
  const rows: DiffRow[] = [];
  let signs = 0;
  let file = "";
  lines.forEach((text, line) => {
    if (text.startsWith("diff --")) {
      signs = 0;
      file = sectionPath(lines, line);
      rows.push({ kind: "file", text: file, line, signs });
    } else if (text.startsWith("@@")) {
      signs = text.indexOf(" ") - 1;
      rows.push({ kind: "hunk", text, file, line, signs });
    } else if (signs > 0 && !text.startsWith("\\") && !text.startsWith("* Unmerged"))
      rows.push({ kind: "change", text, line, signs });
    else if (!/^(index |--- |\+\+\+ )/.test(text)) rows.push({ kind: "note", text, line, signs });
  });
  return rows;
}

function expandTabs(text: string): string {
  return text.split("\t").reduce((done, part) => done + " ".repeat(TAB_WIDTH - (textWidth(done) % TAB_WIDTH)) + part);
}

/** `pan` is how many columns have been scrolled off to the left. */
export function drawDiffRow({ kind, text, signs }: DiffRow, pan: number, width: number): Line {
  if (kind === "file") return [span(text, "strong", "underlined")];
  if (kind !== "change") return [span(expandTabs(text.slice(0, 4 * width)), kind === "hunk" ? "accent" : "muted")];
  const sign = text.slice(0, signs);
  const styles = sign.includes("+") ? (["good"] as const) : sign.includes("-") ? (["danger"] as const) : [];
  const hasReturn = text.endsWith("\r");
  const content = expandTabs(text.slice(signs, Math.min(text.length - Number(hasReturn), 2 * (pan + width))));
  const body = span(pan > 0 ? sliceColumns(content, pan, Number.POSITIVE_INFINITY) : content, ...styles);
  return slice([span(sign, ...styles), body, ...(hasReturn ? [span("\r", "muted")] : [])], 0, width + 1);
}
