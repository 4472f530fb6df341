import { fromBytes } from "../text/bytes.js";

/** One entry of `git status`. `staged` and `worktree` are its two letters: a space for no change, `?` for untracked. */
export interface FileStatus {
  path: string;
  /** Where a renamed or copied file came from. */
  originalPath?: string;
  staged: string;
  worktree: string;
}

export function isUntracked(file: FileStatus): boolean {
  return file.worktree === "?";
}

export function isConflicted({ staged, worktree }: FileStatus): boolean {
  return staged === "U" || worktree === "U" || (staged === worktree && (staged === "A" || staged === "D"));
}

export function isStaged(file: FileStatus): boolean {
  return file.staged !== " " && !isUntracked(file) && !isConflicted(file);
}

/** The paths that an action on this entry must cover: both ends of a rename, but not the source of a copy. */
export function pathsOf(file: FileStatus): string[] {
  const renamed = file.staged === "R" || file.worktree === "R";
  return renamed && file.originalPath !== undefined ? [file.path, file.originalPath] : [file.path];
}

export interface PorcelainParser {
  push(chunk: Buffer): void;
  /** Throws if the output was malformed or broke off. */
  end(): void;
}

const ENTRY = /^[ MTADRCU?!]{2} ./s;

/** Parses `git status --porcelain -z` as it arrives, holding no more than one entry. */
export function porcelainParser(
  onFile: (file: FileStatus) => void,
  onHeader?: (header: string) => void,
): PorcelainParser {
  let rest: Buffer = Buffer.alloc(0);
  let awaitingOrigin: FileStatus | undefined;
  let malformed: string | undefined;

  function take(record: string): void {
    if (awaitingOrigin) {
      onFile({ ...awaitingOrigin, originalPath: record });
      awaitingOrigin = undefined;
    } else if (ENTRY.test(record)) {
      const file = { path: record.slice(3), staged: record.charAt(0), worktree: record.charAt(1) };
      if (/[RC]/.test(file.staged + file.worktree)) awaitingOrigin = file;
      else onFile(file);
    } else if (record.startsWith("## ")) onHeader?.(record.slice(3));
    else malformed ??= record;
  }

  return {
    push(chunk) {
      const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
      let start = 0;
      for (let end = bytes.indexOf(0); end >= 0; end = bytes.indexOf(0, start)) {
        take(fromBytes(bytes.subarray(start, end)));
        start = end + 1;
      }
      rest = bytes.subarray(start);
    },
    end() {
      const bad = malformed ?? awaitingOrigin?.path ?? (rest.length > 0 ? fromBytes(rest) : undefined);
      if (bad !== undefined)
        throw new Error(`expected the output of git status --porcelain -z, got ${JSON.stringify(bad.slice(0, 60))}`);
    },
  };
}

/** Parses the whole output of `git status --porcelain -z`. */
export function parsePorcelainStatus(output: string | Uint8Array): FileStatus[] {
  const files: FileStatus[] = [];
  const parser = porcelainParser((file) => files.push(file));
  parser.push(Buffer.from(output));
  parser.end();
  return files;
}
