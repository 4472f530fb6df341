import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { withKeyTables } from "../scripts/key-reference.js";
import { MAIN, sandbox } from "./support/sandbox.js";

test("the built library has its documented exports, and lets the process end", () => {
  const box = sandbox();
  box.clone("a").sh("commit");
  const script = `import * as library from "${dirname(MAIN)}/index.js";
    const [repo] = (await library.scan({ directories: ["."], dates: true })).listed();
    console.log(Object.keys(library).join(), repo.severity, repo.branches[0].remotes[0].date > 0);`;
  expect(box.sh(`"${process.execPath}" --input-type=module -e '${script}'`)).toBe(
    "MultiGitStatus,loadConfig,parsePorcelainStatus,scan,statusForRepo,walk at-risk true",
  );
});

test("the key reference is up to date; npm run docs remakes it", () => {
  const page = readFileSync("docs/keys.md", "utf8");
  expect(page).toBe(withKeyTables(page));
});

test("every link between pages of the manual leads somewhere", () => {
  const pages = [
    "README.md",
    "CONTRIBUTING.md",
    ...readdirSync("docs")
      .filter((name) => name.endsWith(".md"))
      .map((name) => `docs/${name}`),
  ];
  const links = pages.flatMap((page) =>
    [...readFileSync(page, "utf8").matchAll(/\]\((?!http|#)([^)#]+)/g)].map(([, link]) => join(dirname(page), link)),
  );
  expect(links.length).toBeGreaterThan(10);
  expect(links.filter((path) => !existsSync(path))).toEqual([]);
});
