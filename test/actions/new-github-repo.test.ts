import { expect, test } from "vitest";
import { localGitHub } from "../support/github.js";
import { isInstalled, sandbox } from "../support/sandbox.js";
import { settle } from "./support.js";

test.runIf(isInstalled("gh")).each([
  ["https", "https://github.com/dev/notes.git"],
  ["ssh", "git@github.com:dev/notes.git"],
])("gh creates a private repo, and every branch goes there by %s", async (protocol, url) => {
  const box = sandbox();
  const github = await localGitHub(box, { "dev/taken": {} });
  box.enter().sh(`gh config set git_protocol ${protocol}
    for start in https://github.com/ git@github.com:; do git config --global --add "url.$REMOTES/.insteadOf" $start; done
    git init -q a; cd a; commit; git switch -qc x; commit`);
  const repo = box.repo("a");
  const create = (typed) => settle(repo, "Create a private GitHub repo and push", { typed });

  await expect(create("--public")).rejects.toThrow("starts with no dash");
  await expect(create("taken")).rejects.toThrow("Name already exists");
  expect([github.created, repo.git("remote")]).toEqual([[], ""]);
  await create("notes");
  expect(github.created).toMatchObject([{ name: "notes", visibility: "PRIVATE" }]);
  expect(repo.git("config", "remote.origin.url")).toBe(url);
  expect(box.sh("git -C $REMOTES/dev/notes.git for-each-ref")).toBe(repo.git("for-each-ref", "refs/heads"));
});
