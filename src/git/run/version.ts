import { runGit } from "./runner.js";

export async function gitVersion(): Promise<string> {
  return (await runGit(["--version"])).stdout.toString().trim();
}
