// Controls, line separators, the marks that reorder text, and bytes that are not UTF-8.
const UNSAFE = /[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ufeff\ud800-\udfff]/gu;
const NAMED: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t", "\x1b": "\\e" };

/** Spells a character as a backslash escape. */
export function spell(char: string): string {
  const code = char.codePointAt(0) ?? 0;
  if (code >= 0xdc80 && code <= 0xdcff) return `\\x${(code - 0xdc00).toString(16)}`;
  return NAMED[char] ?? (code < 0x80 ? `\\x${code.toString(16).padStart(2, "0")}` : `\\u{${code.toString(16)}}`);
}

/** Makes foreign text safe to print: whatever a terminal would obey is spelled out instead. */
export function visible(text: string): string {
  return text.replace(UNSAFE, spell);
}

/** Makes foreign text literal in Markdown, table cells included. */
export function markdownText(text: string): string {
  return visible(text).replace(/[\\`*_[\]<>|~&#$!]/g, "\\$&");
}
