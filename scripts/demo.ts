import { spawnSync } from "node:child_process";
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { makeDemoWorkspace } from "./demo-workspace.js";

const home = realpathSync(mkdtempSync(join(tmpdir(), "dirtygit-demo-")));
try {
  const env = makeDemoWorkspace(home);
  const run = spawnSync(process.execPath, ["dist/main.js", ...process.argv.slice(2)], { env, stdio: "inherit" });
  process.exitCode = run.status ?? 1;
} finally {
  rmSync(home, { recursive: true, force: true });
}
