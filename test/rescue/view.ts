import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import type { Sandbox } from "../support/sandbox.js";

/** Prints all that git shows of each work tree under the folder, then each file with its mode and bytes. */
const VIEW = String.raw`
export GIT_OPTIONAL_LOCKS=0 LC_ALL=C
find . -name .git -prune -print | sort | while IFS= read -r dot; do (
  cd "$(dirname "$dot")"; echo "== $dot"
  git rev-parse --show-toplevel 2>/dev/null >/dev/null || { git for-each-ref; exit; }
  git symbolic-ref -q HEAD || git rev-parse HEAD
  git for-each-ref --format='%(refname) %(objectname) %(symref) %(upstream)'
  git stash list --date=raw --format='%gd %H %gs'
  git ls-files --stage -v
  git status --porcelain=v2 --branch --untracked-files=all
  git config --local --get-regexp '^(remote|branch|submodule|dirtygit)\.' || true
  git fsck --no-dangling --no-progress 2>&1 | grep -v -e '^notice' -e '^hint' -e "$(git hash-object -t tree /dev/null)" || true
) done
echo == files
find . \( -name '*.git' -o -name .bare \) -prune -o \( -type f -o -type l \) -printf '%p %y %m %l\n' | sort
find . \( -name '*.git' -o -name .bare \) -prune -o -type f -print0 | sort -z | xargs -0r sha256sum
`;

export function viewOf(box: Sandbox, folder = box.src) {
  return execFileSync("bash", ["-c", VIEW], { cwd: folder, env: box.env, encoding: "latin1" }).split("\n");
}

/** Every file under the folders, git's own too, with its times. */
export function snapshotOf(box: Sandbox, ...folders: string[]) {
  const format = ["-not", "-name", "sharedindex.*", "-printf", "%p %y %m %s %T@ %C@\\n"];
  return execFileSync("find", [...folders, ...format], { env: box.env, encoding: "latin1" })
    .split("\n")
    .sort();
}

export const destOf = (box: Sandbox) => join(box.top, "rescue");

export const manifestOf = (box: Sandbox) => JSON.parse(readFileSync(join(destOf(box), "manifest.json"), "utf8"));

function runForJson(box: Sandbox, command: string, args: string[], code: number) {
  const run = box.run([command, destOf(box), "--json", ...args]);
  expect(run.code, run.stderr + run.stdout).toBe(code);
  return JSON.parse(run.stdout);
}

export const rescue = (box: Sandbox, args: string[] = [], code = 0) => runForJson(box, "rescue", args, code);
export const restore = (box: Sandbox, args: string[] = [], code = 0) => runForJson(box, "restore", args, code);

/** Each repo's outcome, by its path from `src`. */
export function outcomes(box: Sandbox, report) {
  return Object.fromEntries(report.repos.map(({ path, outcome }) => [path.replace(`${box.src}/`, ""), outcome]));
}

export function wipe(box: Sandbox) {
  rmSync(box.src, { recursive: true });
  mkdirSync(box.src);
}

/** Rescues, wipes and restores, and expects nothing to have changed. Returns what rescue reported. */
export function roundTrip(box: Sandbox, args: string[] = [], meanwhile = "") {
  const [view, verdicts] = [viewOf(box), box.verdicts()];
  const untouched = snapshotOf(box, box.src);
  const report = rescue(box, args);
  expect(snapshotOf(box, box.src)).toEqual(untouched);
  wipe(box);
  if (meanwhile) box.sh(meanwhile);
  restore(box);
  expect(viewOf(box)).toEqual(view);
  expect(box.verdicts()).toEqual(verdicts);
  return report;
}
