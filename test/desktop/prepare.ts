import { execFileSync } from "node:child_process";

/** Installs the tools, and builds the program and the extension. */
export default function prepare() {
  const installed = execFileSync("scripts/install-desktop.sh", { stdio: ["ignore", "pipe", "inherit"] });
  process.env.DESKTOP_TOOLS = String(installed).trim();
  execFileSync("npm", ["run", "--silent", "build:vscode"], { stdio: "inherit" });
}
