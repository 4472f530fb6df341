import { execFileSync } from "node:child_process";

/** The tests drive the built program, so they begin by building it. */
export default function build() {
  execFileSync("npm", ["run", "--silent", "build"], { stdio: "inherit" });
}
