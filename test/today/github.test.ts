import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { parseGitHubUrl } from "../../src/today/github/query.js";
import { localGitHub } from "../support/github.js";
import { isInstalled, MAIN, sandbox } from "../support/sandbox.js";
import { Driver } from "../support/terminal.js";

test("every form of a GitHub remote is recognised, and nothing else", () => {
  const forms = [
    "https://github.com/o/r.js.git",
    "https://x:y@GitHub.com/o/r.js/",
    "git@github.com:o/r.js.git",
    "ssh://git@ssh.github.com:443/o/r.js",
    "github.com-work:o/r.js",
  ];
  for (const url of forms) expect(parseGitHubUrl(url), url).toEqual({ owner: "o", name: "r.js" });
  for (const url of [
    "https://github.com.example/o/r",
    "https://example.com/github.com/o/r",
    "git@gitlab.com:o/r",
    'git@github.com:o/r"x',
  ])
    expect(parseGitHubUrl(url), url).toBeUndefined();
});

describe.runIf(isInstalled("gh"))("with the real gh", () => {
  async function setUp() {
    const box = sandbox();
    box
      .clone("api")
      .sh(`git switch -qc 'fix"it'; git push -qu origin HEAD; git remote set-url origin git@github.com:o/api.git`);
    box.clone("gone").git("remote", "set-url", "origin", "https://github.com/o/rate-limit");
    const github = await localGitHub(box, {
      "o/api": {
        checks: { main: "SUCCESS", 'fix"it': "FAILURE" },
        pulls: ["Add tokens", "Bump"],
        reviews: ["Add tokens"],
      },
    });
    const signals = async (env = {}) =>
      JSON.parse(
        (await promisify(execFile)(process.execPath, [MAIN, "signals", "--json"], { env: { ...box.env, ...env } }))
          .stdout,
      );
    return { box, github, signals };
  }

  test("one request covers all repos, and one that is gone spoils no other", async () => {
    const { github, signals } = await setUp();
    expect(await signals()).toMatchObject({
      signals: [{ kind: "ci", text: 'api: CI is failing on fix"it' }],
      warnings: ["o/rate-limit is gone from GitHub, or private"],
    });
    expect(github.requests).toBe(1);
  });

  test("turned off, missing, logged out and offline are each said plainly", async () => {
    const { box, github, signals } = await setUp();
    box.config("github: {enabled: no}");
    expect([(await signals()).warnings, github.requests]).toEqual([[], 0]);
    box.config("");
    box.sh(`ln -s "$(command -v git)" ${box.bin}`);
    expect((await signals({ PATH: box.bin })).warnings).toEqual([expect.stringContaining("install gh")]);
    expect((await signals({ GH_TOKEN: "" })).warnings).toEqual([expect.stringContaining("gh auth login")]);
    github.reply = { status: 401, body: { message: "Bad credentials" } };
    expect((await signals()).warnings).toEqual([expect.stringContaining("gh auth login")]);
    github.server.close();
    expect((await signals()).warnings).toEqual([expect.stringContaining("offline")]);
  });

  test("at a rate limit the screen keeps its data, marked stale, and stops asking", async () => {
    const { box, github } = await setUp();
    box.config("github: {interval: 100ms}");
    const app = new Driver(box, { args: ["today"], cols: 140 });
    await app.pane("Repos").select(/api .*CI fail 2 PR 1 review/);
    await app.press("w").shows(/#1 wants your review: Add tokens.*#2 Bump/s);
    await app.press("q").hides("wants your review");
    github.reply = {
      headers: { "x-ratelimit-remaining": "0", "x-ratelimit-reset": String(Math.round(Date.now() / 1000) + 900) },
      body: { errors: [{ type: "RATE_LIMITED", message: "API rate limit exceeded" }] },
    };
    await app.pane("Repos").shows(/CI fail.*stale: GitHub: rate limit reached/s);
    const asked = github.requests;
    await app.press("s", "c", "a task", "enter").pane("Today").shows("a task");
    box.repo("../.local/share/dirtygit").edit("today.md", "- [ ] later");
    await app.pane("Today").shows("later");
    expect(github.requests).toBe(asked);
  });
});
