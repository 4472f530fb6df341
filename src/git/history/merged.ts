// Whether a branch's changes reached another by a squash or a rebase, found without writing an object. Git's own
// patch ids ignore white space, which would pass off a later change of indentation as merged.
import { asLines } from "../../text/words.js";
import { lines, type Reader, records } from "../run/reader.js";
import { commonAncestor } from "./ancestry.js";

const MAX_COMMITS = "--max-count=500";
const MAX_PATHS = 1000;
const LIMIT = { maxBytes: 16 << 20 };
const DIFF = [
  "--no-replace-objects",
  "diff-tree",
  "-r",
  "--no-renames",
  "--no-ext-diff",
  "--no-textconv",
  "--full-index",
  "--ignore-submodules=none",
];

/** A patch less what depends on where it was applied. A binary file is known only by its ids, so those stay. */
function essence(patch: string): string {
  return patch.replace(/^index \S+.*\n(?=--- )/gm, "").replace(/^@@ .*$/gm, "@@");
}

/** What each commit of the range did to `paths`, newest first. */
async function patchesIn(reader: Reader, range: string, paths: string[]): Promise<string[]> {
  const input = await reader.text([
    "--no-replace-objects",
    "rev-list",
    "--no-merges",
    MAX_COMMITS,
    range,
    "--",
    ...paths,
  ]);
  if (!input) return [];
  const patches = await reader.text([...DIFF, "-p", "--stdin", "--", ...paths], { input, ...LIMIT });
  return patches
    .split(/^[0-9a-f]{40,64}\n/m)
    .filter(Boolean)
    .map(essence);
}

async function compare(reader: Reader, tip: string, target: string): Promise<boolean> {
  const base = await commonAncestor(reader, [tip, target]);
  if (!base) return false;
  const changed = records(await reader.text([...DIFF, "--name-only", "-z", base, tip], LIMIT));
  const commits = lines(await reader.text(["--no-replace-objects", "rev-list", "--parents", `${base}..${tip}`, "--"]));
  // A commit that puts a file back as it was leaves no trace in the whole change, and may have come after the merge.
  const input = asLines(commits.map((line) => line.split(" ")[0] ?? ""));
  const touched = records(
    await reader.text([...DIFF, "--name-only", "-z", "--no-commit-id", "--stdin"], { input, ...LIMIT }),
  );
  const paths = [...new Set([...changed, ...touched])];
  // Commits that cancel out still hold content that went nowhere.
  if (changed.length === 0 || paths.length > MAX_PATHS) return false;
  if ((await reader.text([...DIFF, "--name-only", tip, target, "--", ...paths], LIMIT)) === "") return true;

  const landed = await patchesIn(reader, `${base}..${target}`, paths);
  const patch = async (from: string, to: string): Promise<string> =>
    essence(await reader.text([...DIFF, "-p", from, to], LIMIT));
  const whole = landed.indexOf(await patch(base, tip));
  const reverted = landed.indexOf(await patch(tip, base));
  if (reverted >= 0 && (whole < 0 || reverted < whole)) return false;
  if (whole >= 0) return true;

  // A merge may hold changes of its own, which no patch would show.
  if (commits.length > 500 || commits.some((line) => line.split(" ").length > 2)) return false;
  let position = -1;
  return (await patchesIn(reader, `${base}..${tip}`, [])).every((step) => {
    position = landed.indexOf(step, position + 1);
    return position >= 0;
  });
}

/** False in any doubt, such as history that a shallow or partial clone lacks. */
export function changesAreIn(reader: Reader, tip: string, target: string): Promise<boolean> {
  return compare(reader, tip, target).catch(() => false);
}
