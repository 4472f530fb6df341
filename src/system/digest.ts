import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { fsPath } from "../text/bytes.js";

/** The SHA-256 of a value's JSON. Stored files hold these, so it must not change. */
export function digestOf(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex");
}

/** The SHA-256 of a whole file, or of its first `length` bytes. */
export async function checksumOf(path: string, length = Number.POSITIVE_INFINITY): Promise<string> {
  const hash = createHash("sha256");
  if (length > 0) for await (const chunk of createReadStream(fsPath(path), { end: length - 1 })) hash.update(chunk);
  return hash.digest("hex");
}
