import { chmodSync, createReadStream, createWriteStream, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { extract, type Header } from "tar-stream";
import { parentOf } from "../system/paths.js";
import { fsPath } from "../text/bytes.js";
import { isInnerPath, makeInnerFolder } from "./inner-paths.js";
import { namesIn } from "./tar-names.js";

export interface ArchivedFile extends Pick<Header, "type" | "mode" | "mtime"> {
  path: string;
  /** Of a link. */
  target: string;
  content: AsyncIterable<Buffer>;
}

/** Whatever content `visit` leaves unread is passed over. */
export async function readArchive(path: string, visit: (file: ArchivedFile) => Promise<void> | void): Promise<void> {
  const archive = extract({ filenameEncoding: "latin1" } as Parameters<typeof extract>[0]);
  const source = createReadStream(fsPath(path)).on("error", (error) => archive.destroy(error));
  source.pipe(archive as unknown as NodeJS.WritableStream);
  try {
    for await (const entry of archive) {
      const { type, mode, mtime } = entry.header;
      const names = namesIn(entry.header);
      if (!isInnerPath(names.path)) throw new Error(`its archive names a path outside the work tree: ${names.path}`);
      await visit({ ...names, type, mode, mtime, content: entry as AsyncIterable<Buffer> });
      entry.resume();
    }
  } finally {
    source.destroy();
  }
}

/** Makes the archive's files, links and folders under `top`. Nothing is replaced, and no link is followed. */
export async function unpackArchive(archive: string, top: string): Promise<void> {
  await readArchive(archive, async (file) => {
    const { path, type, mode, mtime } = file;
    makeInnerFolder(top, type === "directory" ? path : parentOf(path));
    const place = fsPath(join(top, path));
    // A folder must stay open to its owner, or it could be neither filled nor moved.
    if (type === "directory") chmodSync(place, (mode & 0o777) | 0o700);
    else if (type === "symlink") symlinkSync(fsPath(file.target), place);
    else if (type === "file") {
      await pipeline(
        Readable.from(file.content, { objectMode: false }),
        createWriteStream(place, { flags: "wx", mode: 0o600 }),
      );
      chmodSync(place, mode & 0o777);
      utimesSync(place, mtime, mtime);
    } else throw new Error(`its archive holds ${path}, which is neither a file, a symbolic link nor a folder`);
  });
}
