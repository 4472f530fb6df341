import { lines, type Reader } from "../run/reader.js";

export interface Commit {
  id: string;
  /** In milliseconds since the epoch. */
  date: number;
  subject: string;
  /** No remote-tracking ref reaches it. */
  unpushed: boolean;
}

export const MAX_COMMITS = 1000;

/** The newest commits that `tip` reaches. */
export async function readLog(reader: Reader, tip: string, limit: number = MAX_COMMITS): Promise<Commit[]> {
  const list = (...args: string[]): Promise<string> =>
    reader.text(["--no-replace-objects", "rev-list", `--max-count=${limit}`, ...args, "--"]);
  const history = await list("--encoding=UTF-8", "--format=%H %ct %s", tip);
  const unpushed = new Set(lines(await list(tip, "--not", "--remotes")));
  return [...history.matchAll(/(?:^|\n)([0-9a-f]{40,64}) (\d*) ([^\n]*)/g)].map(
    ([, id = "", seconds, subject = ""]) => ({
      id,
      date: Number(seconds) * 1000,
      subject,
      unpushed: unpushed.has(id),
    }),
  );
}
