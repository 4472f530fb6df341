import { expect, test } from "vitest";
import { sandbox } from "../support/sandbox.js";
import { check, kindsOf } from "../support/workflows.js";

test("an extension that this git does not know is named, with the advice to upgrade", async () => {
  const repo = sandbox()
    .enter()
    .clone("a")
    .sh("git config core.repositoryFormatVersion 1; git config extensions.fromTomorrow true");
  expect((await check(repo)).reasons[0].message).toMatch(
    /extensions? found: fromtomorrow; a newer git made it, so upgrade git$/,
  );
});

test("a rename in a partial clone that lacks the old content is a change, not an error", async () => {
  const box = sandbox().enter();
  box
    .clone("full")
    .sh(`seq 50 >g; git add g; git commit -qm g; git push -q; git -C "$REMOTES/full.git" config uploadpack.allowFilter true
    cd ..; git clone -q --no-checkout --filter=blob:none "file://$REMOTES/full.git" a; cd a; seq 51 >h; git add h`);
  expect(kindsOf(await check(box.repo("a")))).toBe("at-risk uncommitted");
});
