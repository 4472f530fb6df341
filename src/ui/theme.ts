import { isUtf8Locale } from "../system/locale.js";
import { spell } from "../text/visible.js";

/** Only the terminal's own palette, on its own background, so that light and dark themes both work. */
const CODES = {
  strong: 1,
  muted: 2,
  underlined: 4,
  inverse: 7,
  danger: 31,
  good: 32,
  warning: 33,
  special: 35,
  accent: 36,
} as const;

export type Style = keyof typeof CODES;

const { NO_COLOR } = process.env;
const hasUnicode = isUtf8Locale();

/** The escape sequence that turns these styles on. */
export function styleCodes(styles: readonly Style[]): string {
  const codes = styles.map((style) => CODES[style]).filter((code) => !NO_COLOR || code < 30);
  return codes.length > 0 ? `\x1b[${codes.join(";")}m` : "";
}

/** Each glyph that the screens draw with, and its stand-in of the same width. */
const ASCII: Record<string, string> = {
  ...{ "╭": "+", "╮": "+", "╰": "+", "╯": "+", "─": "-", "│": "|", "┃": "#" },
  ...{ "●": "*", "○": "o", "·": "-", "…": "~", "»": ">", "■": "#", "▸": ">", "—": "-" },
  ...{ "↑": "^", "↓": "v", "←": "<", "→": ">" },
  ...{ "▁": "_", "▂": ".", "▃": ",", "▄": "-", "▅": "=", "▆": "+", "▇": "*", "█": "#" },
};

/** Text as this locale can show it. */
export function forLocale(text: string): string {
  return hasUnicode ? text : text.replace(/[^\x00-\x7f]/gu, (char) => ASCII[char] ?? spell(char));
}
