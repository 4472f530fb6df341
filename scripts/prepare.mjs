// Builds after an install. It is plain JavaScript because it may have to fetch the build's own tools: for
// `npm install --global <git URL>`, npm passes `--global` on to the install in its temporary clone. That then
// installs no dev dependencies, and links the clone, which is about to be deleted, into the global folder.
import { execSync } from "node:child_process";
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";
import { basename, join } from "node:path";

const here = realpathSync(".");
const isGlobal = process.env.npm_config_global === "true";

if (!existsSync("node_modules/tsx")) {
  execSync("npm ci --global=false --prefix . --include=dev --ignore-scripts --no-audit --no-fund", {
    stdio: "inherit",
  });
}
execSync("npm run build --global=false --prefix .", { stdio: "inherit" });

const installed = join(process.env.npm_config_global_prefix ?? "", "lib", "node_modules", "dirtygit");
const isLink = lstatSync(installed, { throwIfNoEntry: false })?.isSymbolicLink();
if (isGlobal && basename(here).startsWith("git-clone") && isLink && realpathSync(installed) === here) {
  unlinkSync(installed);
  mkdirSync(installed);
}
