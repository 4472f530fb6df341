import { expect, test } from "vitest";
import { parseAddress, webPageAt, webPageOf } from "../../src/git/network/address.js";
import { openReader } from "../../src/git/run/reader.js";
import { isInstalled, sandbox } from "../support/sandbox.js";

test.each([
  ["https://me:p@ss@Forge.example/o/r.js.git/", "https://forge.example/o/r.js"],
  ["https://forge.example:443/o/r?token=secret", "https://forge.example/o/r"],
  ["http://forge.example:3000/group/sub/r", "http://forge.example:3000/group/sub/r"],
  ["ssh://git@forge.example:2222/o/r.git", "https://forge.example/o/r"],
  ["git+ssh://forge.example/o/r", "https://forge.example/o/r"],
  ["git://forge.example/r.git", "https://forge.example/r"],
  ["git@forge.example:~me/r", "https://forge.example/~me/r"],
  ["forge.example:/o/r@2.git", "https://forge.example/o/r@2"],
  ["/srv/a:b.git", undefined],
  ["../r", undefined],
  ["file:///srv/r.git", undefined],
  ["C:/repos/r", undefined],
  ["hg::https://forge.example/r", undefined],
])("the page of %s is %s", (url, page) => {
  const address = parseAddress(url);
  expect(address && webPageAt(address)).toBe(page);
});

test.runIf(isInstalled("ssh"))("insteadOf and ssh aliases are seen through", async () => {
  const box = sandbox().enter();
  const hosts = { work: "ssh.github.com", "forge.example": "192.0.2.1", "github.com-lab": "lab.example" };
  const config = Object.entries(hosts).map(([alias, host]) => `Host ${alias}\n  HostName ${host}\n`);
  box.repo("../.ssh").write("config", config.join(""));
  const repo = box.clone("r");
  repo.git("config", "--global", "url.git@work:team/.insteadOf", "team:");
  repo.git("config", "url./srv/mirror/.insteadOf", "https://mirrored.example/");
  const pages = {
    "work:o/r.git": "https://github.com/o/r",
    "team:r": "https://github.com/team/r",
    "git@forge.example:o/r": "https://forge.example/o/r",
    "git@github.com-home:o/r": "https://github.com/o/r",
    "git@github.com-lab:o/r": "https://lab.example/o/r",
    "https://mirrored.example/o/r": "https://mirrored.example/o/r",
    "git@ssh.dev.azure.com:v3/org/project/r": "https://dev.azure.com/org/project/_git/r",
    "/srv/r.git": undefined,
  };
  const gitDir = `${repo.path}/.git`;
  for (const [url, page] of Object.entries(pages)) {
    repo.git("remote", "set-url", "origin", url);
    const reader = await openReader({ gitDir, commonDir: gitDir, workTree: repo.path });
    expect(await webPageOf(reader, "origin"), url).toBe(page);
  }
});
