import { expect, test } from "vitest";
import { pull } from "../../src/actions/sync/pull.js";
import { push, pushTags } from "../../src/actions/sync/push.js";
import { planAllBranches, planLease, planPush, planTagPush } from "../../src/actions/sync/push-plan.js";
import { sandbox } from "../support/sandbox.js";
import { check, kindsOf, WORKFLOW } from "../support/workflows.js";

const CHANNEL = { timeout: 30_000 };
const FOLLOW_URL = `git clone -q --bare --template= . "$REMOTES/b.git"; git switch -qc fix; git push -q "$REMOTES/b.git" fix
  git config branch.fix.remote "file://$REMOTES/b.git"; git config branch.fix.merge refs/heads/fix`;

const after = (script) =>
  sandbox()
    .enter()
    .clone("a")
    .sh(WORKFLOW + script);

async function pushCurrent(repo) {
  const status = await check(repo);
  const plan = await planPush(status, status.branches[0]);
  await push(status, plan, CHANNEL);
  return plan;
}

test.each([
  ["git config remote.origin.push 'refs/heads/*:refs/for/*'", "origin refs/for/main"],
  ["git config remote.origin.push HEAD:refs/for/main%wip", "origin refs/for/main%wip"],
  [
    "git config remote.origin.push +main:refs/heads/one; git config --add remote.origin.push main:two",
    "origin/one and origin/two",
  ],
  [
    "git config remote.origin.push 'refs/heads/*:refs/heads/me/*'; git config --add remote.origin.push main",
    "origin/main and origin/me/main",
  ],
  ["git config remote.origin.push :", "origin/main"],
  ["git config push.default upstream; git switch -qc x --track origin/main", "origin/main"],
  ["git config push.default current; git switch -qc x --track origin/main", "origin/x"],
  ["fork mine; git config remote.pushDefault mine", "mine/main"],
  ["git config push.followTags true; git tag -am one v1; git tag light", "origin/main"],
  [FOLLOW_URL, /^file:.*\/b\.git fix$/],
])("after `%s` a push does what git push does, and says %s", async (script, destination) => {
  const repo = after(
    `${script}; commit; cp -a "$REMOTES" ~/before; git push -q; mv "$REMOTES" ~/by-git; mv ~/before "$REMOTES"`,
  );
  const refsIn = (folder) => repo.box.sh(`cd ${folder}; for one in *; do echo $one; git -C $one for-each-ref; done`);
  expect((await pushCurrent(repo)).destination).toMatch(destination);
  expect(refsIn('"$REMOTES"')).toBe(refsIn("~/by-git"));
});

test.each([
  ["git config remote.origin.mirror true", "remote.origin.mirror"],
  ["git config push.default nothing", "push.default is nothing"],
  ["git config remote.origin.push other:other", "remote.origin.push does not cover main"],
  ["fork mine; git config remote.pushDefault mine; git config push.default upstream", "push.default is upstream"],
  [`${FOLLOW_URL}; git branch -m theirs/fix`, "push.default is simple"],
  ["fork one; git remote rename origin two; git switch -qc x", "several remotes and no upstream"],
])("after `%s` a push is refused: %s", async (script, why) => {
  await expect(pushCurrent(after(`${script}; commit`))).rejects.toThrow(why);
});

test("the real URLs are shown, without a password", async () => {
  const repo = after(`git remote set-url origin gh:me/a; git config url.https://me:secret@example.com/.insteadOf gh:
    git remote add two gh:me/b; git config url.ssh://example.com/me/b.pushInsteadOf gh:me/b`);
  const status = await check(repo);
  const urls = async (remote) => (await planPush(status, status.branches[0], remote)).urls;
  expect([await urls("origin"), await urls("two")]).toEqual([["https://example.com/me/a"], ["ssh://example.com/me/b"]]);
});

test.each([FOLLOW_URL, "git config remote.origin.fetch +refs/heads/main:refs/remotes/origin/main; git switch -qc x"])(
  "a push that git keeps no record of still clears the row, after `%s`",
  async (script) => {
    const repo = after(`${script}; commit`);
    await pushCurrent(repo);
    expect(kindsOf(await check(repo))).toBe("clean");
  },
);

test("pushing tags clears the row", async () => {
  const repo = after("git switch -q --detach; commit; git tag idea; git switch -q main; git tag unasked");
  const status = await check(repo);
  await pushTags(status, await planTagPush(status), CHANNEL);
  expect(repo.box.sh('git -C "$REMOTES/a.git" tag')).toBe("idea");
  expect((await check(repo)).reasons.map(({ message }) => message)).toEqual([
    expect.stringMatching(/no remote had 1 tag.*: unasked$/),
  ]);
});

test("a push of all branches starts none on another's project unless a setting says so", async () => {
  const repo = after(`fork upstream; git fetch -q upstream; git switch -qc own origin/main; commit
    git switch -qc fix upstream/main; commit g`);
  const planned = async () => {
    const { pushes, skipped } = await planAllBranches(await check(repo));
    return [...pushes.map(({ destination }) => destination), ...skipped.map(({ why }) => why)].sort();
  };
  expect(await planned()).toEqual(["git push has no default for fix; P on it asks which remote", "origin/own"]);
  repo.git("config", "push.default", "current");
  expect(await planned()).toEqual(["origin/own", "upstream/fix"]);
});

test("a push of all branches skips what is merged, and pull requests", async () => {
  const repo = after(`git switch -qc x; commit h; git push -q origin x; git switch -q main; squash; git pull -qp
    propose; review; commit; git switch -qc own main; commit`);
  const { pushes, skipped } = await planAllBranches(await check(repo));
  expect([pushes.map(({ destination }) => destination), skipped.map(({ why }) => why)]).toEqual([
    ["origin/own"],
    ["theirs is someone else's pull request", "x is merged into origin/main"],
  ]);
});

test.each([
  ["commit; git push -q; git commit -q --amend -m again", true],
  ["commit; git push -q; colleague a 'commit g; git push -q'; git commit -q --amend -m again; git fetch -q", false],
])("after `%s` a lease is offered: %s", async (script, isOffered) => {
  const repo = after(script);
  const status = await check(repo);
  expect((await planLease(status, status.branches[0]))?.lease).toBe(
    isOffered ? repo.git("rev-parse", "origin/main") : undefined,
  );
});

test.each([
  [
    "propose; review; colleague a 'git pull -q origin refs/pull/7/head; commit h; git push -q origin HEAD:refs/pull/7/head'",
    "pull/7/head of origin",
  ],
  [`${FOLLOW_URL}; colleague b 'git switch -q fix; commit h; git push -q'`, "fix of file://"],
  ["commit h; git push -q; git switch -qc x main~; git branch -qu main", "to main"],
])("after `%s` a pull fast-forwards, and leaves it clean", async (script, source) => {
  const repo = after(script);
  expect((await pull(await check(repo), CHANNEL)).summary).toContain(source);
  expect([repo.git("ls-files", "h"), kindsOf(await check(repo))]).toEqual(["h", "clean"]);
});

const BUMPED = `(cd ..; clone lib); git submodule -q add "$REMOTES/lib.git" lib; git commit -qm lib; git push -q
  colleague a 'git submodule -q update --init; (cd lib; git switch -q main; commit new; git push -q); git commit -qam bump; git push -q'`;

test.each([
  ["true", ""],
  ["false", " M lib"],
])("with submodule.recurse %s a pull leaves %j", async (setting, left) => {
  const repo = after(`${BUMPED}; git config submodule.recurse ${setting}`);
  await pull(await check(repo), CHANNEL);
  expect(repo.git("status", "--porcelain")).toBe(left);
});

test.each([
  ["git switch -q --detach; commit", "submodule.recurse would move lib"],
  ["echo new >$(git rev-parse --git-dir)/info/exclude; echo precious >new", "would be overwritten"],
])("a pull loses nothing in a submodule after `%s`", async (script, why) => {
  const repo = after(`${BUMPED}; git config submodule.recurse true; cd lib; ${script}`);
  const state = () => repo.box.sh("git rev-parse HEAD; cat *", `${repo.path}/lib`);
  const before = state();
  await expect(pull(await check(repo), CHANNEL)).rejects.toThrow(why);
  expect(state()).toBe(before);
});
