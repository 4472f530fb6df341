import fc from "fast-check";
import { expect, test } from "vitest";
import { parsePorcelainStatus, porcelainParser } from "../../src/git/changes/porcelain.js";
import { fromBytes, toBytes } from "../../src/text/bytes.js";
import { sandbox } from "../support/sandbox.js";

const path = fc.oneof(
  fc.constantFrom("a -> b", "# x", "1 M. y", "?? z", " ", "\n"),
  fc.uint8Array({ min: 1, minLength: 1 }).map((bytes) => fromBytes(Buffer.from(bytes))),
);
const entry = fc
  .tuple(fc.constantFrom(" M", "M ", "AM", " D", "R ", "RM", " R", "C ", "UU", "AA", "??", "T "), path, path)
  .map(([[staged, worktree], name, origin]) => ({
    path: name,
    staged,
    worktree,
    ...(/[RC]/.test(staged + worktree) ? { originalPath: origin } : {}),
  }));

function print({ path, originalPath, staged, worktree }, version) {
  const letters = staged + worktree;
  const fields = (amount) => `${letters.replaceAll(" ", ".")}${" x".repeat(amount)}`;
  const v2 =
    letters === "??"
      ? "?"
      : originalPath
        ? `2 ${fields(7)}`
        : /UU|AA/.test(letters)
          ? `u ${fields(8)}`
          : `1 ${fields(6)}`;
  return `${version === 1 ? letters : v2} ${path}\0${originalPath ? `${originalPath}\0` : ""}`;
}

test("any entries come back as they were, however the output is split", () => {
  const check = (entries, version, size) => {
    const bytes = toBytes(entries.map((one) => print(one, version)).join(""));
    const parsed = [];
    const parser = porcelainParser((file) => parsed.push(file));
    for (let at = 0; at < bytes.length; at += size) parser.push(bytes.subarray(at, at + size));
    parser.end();
    expect(parsed).toEqual(entries);
  };
  fc.assert(fc.property(fc.array(entry), fc.constantFrom(1, 2), fc.integer({ min: 1, max: 50 }), check), {
    seed: 3,
    numRuns: 400,
  });
});

test.each(["v1", "v2"])("real %s output with a rename, a copy and a conflict", (version) => {
  const repo = sandbox().clone("a");
  repo.sh(`seq 100 >big; seq 200 300 >old; git add .; git commit -qm more; git switch -qc x; commit; git switch -q main; commit
    ! git merge -q x; git mv old 'new name'; cp big copy; echo more >>big; git add big copy`);
  expect(
    parsePorcelainStatus(repo.git("-c", "status.renames=copies", "status", `--porcelain=${version}`, "-z", "--branch")),
  ).toEqual(
    expect.arrayContaining([
      { path: "copy", originalPath: "big", staged: "C", worktree: " " },
      { path: "new name", originalPath: "old", staged: "R", worktree: " " },
      { path: "f", staged: "U", worktree: "U" },
    ]),
  );
});

test.each([" M a\n", "R  new\0", "nonsense\0"])("%j is refused, not read as clean", (output) => {
  expect(() => parsePorcelainStatus(output)).toThrow("expected the output of git status");
});
