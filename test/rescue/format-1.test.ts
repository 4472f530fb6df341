import { join } from "node:path";
import { expect, test } from "vitest";
import { sandbox } from "../support/sandbox.js";

// Written by the first release that had rescue. It is never made anew.
const FIXTURE = join(import.meta.dirname, "format-1");

test("a rescue of format 1 is restored whole", () => {
  const box = sandbox();
  box.sh(`git config --global url.'${FIXTURE}/remote.bundle'.insteadOf https://example.com/notes.git`);
  expect(box.run(["restore", join(FIXTURE, "rescue")])).toMatchObject({ code: 0, stderr: "" });
  const repo = box.repo("notes");
  expect(repo.git("log", "--format=%s", "main")).toBe("unpushed\nfirst");
  expect(repo.git("tag", "-n")).toMatch(/^v1 +release$/);
  expect(repo.git("stash", "list")).toBe("stash@{0}: On main: newer\nstash@{1}: On main: older");
  expect(repo.git("status", "--short", "--branch")).toBe(
    '## main...origin/main [ahead 1]\nMM f\n D gone\n A intent\n?? "caf\\351"\n?? link',
  );
  expect([repo.git("show", ":f"), repo.read("f"), repo.read("link")]).toEqual(["staged", "edited\n", "edited\n"]);
  expect(box.repo("notes-side").git("status", "--short", "--branch")).toBe("## side\n?? draft");
});
