import { toBytes } from "../../text/bytes.js";
import { markdownText, visible } from "../../text/visible.js";
import { alignColumns } from "../../text/width.js";

/** The lines must have been through `visible`. */
export function printLines(lines: string[]): void {
  if (lines.length > 0) process.stdout.write(toBytes(`${lines.join("\n")}\n`));
}

/** JSON leaves some controls and the marks that reorder text as they are, and a terminal would obey them. */
export function toJson(value: unknown, indent = 2): string {
  const unicodeEscape = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${JSON.stringify(value, null, indent).replace(/[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g, unicodeEscape)}\n`;
}

export function printJson(value: unknown): void {
  process.stdout.write(toJson(value));
}

export function printWarnings(warnings: string[]): void {
  for (const warning of warnings) process.stderr.write(`dirtygit: warning: ${visible(warning)}\n`);
}

/** Whether a full screen can be shown. */
export function hasTerminal(): boolean {
  return Boolean(process.stdout.isTTY && process.stdin.isTTY) && process.env.TERM !== "dumb";
}

/** Prints aligned columns of foreign text. */
export function printTable(rows: string[][]): void {
  printLines(alignColumns(rows.map((row) => row.map(visible))));
}

/** The lines of a table of foreign text and a blank one after it, or none if there are no rows. */
export function markdownTable(heads: string[], rows: string[][]): string[] {
  if (rows.length === 0) return [];
  return [...[heads, heads.map(() => "---"), ...rows].map((cells) => `| ${cells.map(markdownText).join(" | ")} |`), ""];
}
