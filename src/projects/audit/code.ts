import { closeSync, constants, openSync, readSync } from "node:fs";
import { pacer } from "../../system/pool.js";
import { fsPath } from "../../text/bytes.js";
import { decodeText, detectEncoding } from "../../text/encoding.js";
import { compareText } from "../../text/words.js";

export interface CodeCount {
  /** Largest first, by lines. */
  languages: string[];
  files: number;
  linesOfCode: number;
  /** Rust keeps its tests in the files that they test. */
  hasInlineTests: boolean;
}

/** A larger source file is generated. */
const MAX_BYTES = 4 << 20;
const GENERATED = /[.-]min\.(js|css)$|\.bundle\.js$/i;
const OPEN_FLAGS = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;

let buffer: Buffer | undefined;

/** Valid until the next call. Undefined for a link, a binary or huge file, or one that cannot be read. */
function readSource(path: string): Buffer | undefined {
  buffer ??= Buffer.allocUnsafe(MAX_BYTES);
  let file: number | undefined;
  try {
    file = openSync(fsPath(path), OPEN_FLAGS);
    const content = buffer.subarray(0, readSync(file, buffer, 0, MAX_BYTES, 0));
    if (content.length === MAX_BYTES) return undefined;
    if (!content.includes(0)) return content;
    return detectEncoding(content).bomLength === 2 ? Buffer.from(decodeText(content)) : undefined;
  } catch {
    return undefined;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

function countLines(content: Buffer): number {
  let lines = content.length > 0 && content[content.length - 1] !== 10 ? 1 : 0;
  for (let at = 0; at < content.length; at++) if (content[at] === 10) lines++;
  return lines;
}

function languageOf(path: string, byExtension: Map<string, string>): string | undefined {
  const name = path.slice(path.lastIndexOf("/") + 1).toLowerCase();
  for (let dot = name.indexOf(".", 1); dot >= 0; dot = name.indexOf(".", dot + 1)) {
    const language = byExtension.get(name.slice(dot));
    if (language) return GENERATED.test(name) ? undefined : language;
  }
  return undefined;
}

export async function countCode(top: string, paths: string[], byExtension: Map<string, string>): Promise<CodeCount> {
  const sizes = new Map<string, number>();
  const count = { files: 0, linesOfCode: 0, hasInlineTests: false };
  const pause = pacer();
  for (const path of paths) {
    const language = languageOf(path, byExtension);
    const content = language && readSource(`${top}/${path}`);
    if (!content) continue;
    const lines = countLines(content);
    sizes.set(language, (sizes.get(language) ?? 0) + lines);
    count.files++;
    count.linesOfCode += lines;
    count.hasInlineTests ||= language === "Rust" && (content.includes("#[test]") || content.includes("#[cfg(test)]"));
    if (count.files % 16 === 0) await pause();
  }
  return { ...count, languages: [...sizes].sort(([a, x], [b, y]) => y - x || compareText(a, b)).map(([name]) => name) };
}
