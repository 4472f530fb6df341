import { expect, onTestFinished, test } from "vitest";
import { defaultConfig } from "../../src/config/schema.js";
import { Watcher } from "../../src/scan/live/watcher.js";
import { Workspace } from "../../src/scan/live/workspace.js";
import { sandbox } from "../support/sandbox.js";

// No sweep runs here, so each change can only have been seen by the watcher.
test.each([
  ["watches", undefined],
  ["polling, when there are no watches to be had", { gitDirs: 0, workTree: 0 }],
])("changes are seen by %s", async (_, limits) => {
  const box = sandbox().enter();
  const [selected, other] = [box.clone("a").sh("mkdir d; commit d/f; git push -q"), box.clone("b")];
  const workspace = new Workspace(defaultConfig(), { roots: [box.src], repos: [], warnings: [] }, () => false);
  await workspace.rescan();
  const watcher = new Watcher(workspace, limits);
  onTestFinished(() => watcher.stop());
  watcher.follow(`${selected.path}/.git`);

  const steps = [
    [selected, "touch new", { untracked: 1 }],
    [selected, "echo x >>d/f", { changed: 1 }],
    [selected, "mkdir -p e/f; touch e/f/1", { untracked: 2 }],
    [selected, "touch e/f/2", { untracked: 3 }],
    [other, "touch new; git add new", { changed: 1 }],
    [other, "git commit -qm new", { changed: 0, listed: true }],
    [other, "git switch -qc deep/x", { branch: "deep/x" }],
    ...(limits
      ? []
      : [
          [other, "git push -q origin HEAD", { listed: false }],
          [other, "commit", { listed: true }],
          [other, "git push -q origin HEAD", { listed: false }],
        ]),
  ];
  for (const [repo, script, expected] of steps) {
    repo.sh(script);
    await expect.poll(() => workspace.store.get(`${repo.path}/.git`), { message: script }).toMatchObject(expected);
  }
});
