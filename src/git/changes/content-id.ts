import { createHash } from "node:crypto";
import { createReadStream, readlinkSync, type Stats } from "node:fs";
import { fsPath } from "../../text/bytes.js";
import { objectFormatOf } from "../config/config-file.js";
import type { Reader } from "../run/reader.js";

/** The id that git would give a file or a link, if no filter or end-of-line rule applied. */
export async function contentId({ settings }: Reader, path: string, stats: Stats): Promise<string> {
  const hash = createHash(objectFormatOf(settings)).update(`blob ${stats.size}\0`);
  if (stats.isSymbolicLink()) hash.update(readlinkSync(fsPath(path), "buffer"));
  else if (stats.isFile()) for await (const chunk of createReadStream(fsPath(path))) hash.update(chunk);
  return hash.digest("hex");
}
