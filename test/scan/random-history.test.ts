import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { statusForRepo } from "../../src/index.js";
import { sandbox } from "../support/sandbox.js";

const branch = fc.constantFrom("main", "x", "y/z");
const remote = fc.constantFrom("origin", "fork");
const step = fc.oneof(
  { weight: 3, arbitrary: fc.constantFrom("commit", "commit g") },
  {
    weight: 2,
    arbitrary: fc.constantFrom(
      "echo x >>f",
      "touch new",
      "git add -A",
      "git reset -q --hard; git clean -qf",
      "git reset -q --hard HEAD~",
      "git pack-refs --all",
    ),
  },
  fc.constantFrom(
    "git stash -qu",
    "git stash clear",
    "git switch -q --detach",
    "git tag -f t",
    "git checkout -q --orphan o$RANDOM; commit",
  ),
  { weight: 2, arbitrary: branch.map((name) => `git switch -q ${name} || git switch -qc ${name}`) },
  branch.map((name) => `git merge -q --no-edit ${name}`),
  {
    weight: 3,
    arbitrary: fc
      .tuple(remote, branch, fc.constantFrom("HEAD:refs/heads/", "", ""))
      .map(([to, name, from]) => `git push -qf ${to} ${from}${name}`),
  },
);

/** The same questions, put to git's plumbing one at a time. */
function askGit(repo) {
  const git = (...args) =>
    spawnSync("git", args, { cwd: repo.path, env: repo.box.env, encoding: "utf8" }).stdout.trim();
  const amount = (...args) => Number(git("rev-list", "--count", ...args));
  const current = git("symbolic-ref", "-q", "--short", "HEAD");
  const branches = git("for-each-ref", "--format=%(refname:short)", "refs/heads").split("\n");
  const compare = (name, there) => {
    const theirs = git("rev-parse", "-q", "--verify", `refs/remotes/${there}/${name}`);
    const state = !theirs
      ? "missing"
      : theirs === git("rev-parse", name)
        ? "ok"
        : git("merge-base", name, theirs)
          ? "counts"
          : "differs";
    return {
      name: there,
      state,
      incoming: state === "counts" ? amount(`${name}..${theirs}`) : 0,
      outgoing: state === "counts" ? amount(`${theirs}..${name}`) : 0,
    };
  };
  const remotes = Object.fromEntries(
    branches.map((name) => [name, ["fork", "origin"].map((there) => compare(name, there))]),
  );
  git("update-index", "-q", "--refresh");
  const holds = {
    "in-progress": existsSync(`${repo.path}/.git/MERGE_HEAD`),
    uncommitted: git("diff-files", "--name-only") || git("diff-index", "--cached", "--name-only", "HEAD"),
    untracked: git("ls-files", "--others"),
    unpushed: amount("--branches", "--not", "--remotes"),
    detached: !current && amount("HEAD", "--not", "--branches", "--tags", "--remotes"),
    stash: git("rev-parse", "-q", "--verify", "refs/stash"),
    "remote-mismatch": remotes[current]?.some(
      ({ state, outgoing }) => state === "missing" || state === "differs" || outgoing > 0,
    ),
    behind: remotes[current]?.some(({ incoming, outgoing }) => incoming > 0 && outgoing === 0),
  };
  return { kinds: Object.keys(holds).filter((kind) => holds[kind]), remotes };
}

test.each([1, 2, 3, 4])("after random git commands the verdict is git's own (seed %i)", async (seed) => {
  const repo = sandbox().enter().clone("a");
  repo.sh('git clone -q --bare . "$REMOTES/fork.git"; git remote add -f fork "$REMOTES/fork.git"');
  const done = [];
  for (const script of fc.sample(step, { seed, numRuns: 30 })) {
    done.push(script);
    repo.sh(`(${script}) || true`);
    const { reasons, branches } = await statusForRepo(repo.path);
    const ours = {
      kinds: reasons.map(({ kind }) => kind),
      remotes: Object.fromEntries(
        branches.map(({ name, remotes }) => [name, remotes.map(({ tip, date, ...rest }) => rest)]),
      ),
    };
    expect(ours, done.join("\n")).toEqual(askGit(repo));
  }
});
