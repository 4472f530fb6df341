export type Encoding = "utf-8" | "utf-16le" | "utf-16be";

/** How a text file was saved: by its byte-order mark, else by where the zero bytes of UTF-16 fall. */
export function detectEncoding(bytes: Buffer): { encoding: Encoding; bomLength: number } {
  const [first, second, third] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return { encoding: "utf-8", bomLength: 3 };
  if (first === 0xff && second === 0xfe) return { encoding: "utf-16le", bomLength: 2 };
  if (first === 0xfe && second === 0xff) return { encoding: "utf-16be", bomLength: 2 };
  if (first && second === 0) return { encoding: "utf-16le", bomLength: 0 };
  if (first === 0 && second) return { encoding: "utf-16be", bomLength: 0 };
  return { encoding: "utf-8", bomLength: 0 };
}

/** The text of a file as people save it, without its byte-order mark and with `\n` line ends. */
export function decodeText(bytes: Buffer): string {
  const { encoding, bomLength } = detectEncoding(bytes);
  return new TextDecoder(encoding).decode(bytes.subarray(bomLength)).replace(/\r\n?/g, "\n");
}
