import { rmSync } from "node:fs";
import { type Environment, timed } from "./timing.js";

/** Times a rescue of the workspace into an empty folder, or else into one that already holds it. */
export function rescueTrial(
  command: string[],
  env: Environment,
  { workspace, dest, repos }: { workspace: string; dest: string; repos: number },
  kind: "first" | "unchanged",
): () => number {
  const run = () => timed([...command, "rescue", dest, workspace, "--json"], env);
  if (kind === "unchanged") run();
  return () => {
    if (kind === "first") rmSync(dest, { recursive: true, force: true });
    const { ms, stdout } = run();
    const outcomes: string[] = JSON.parse(stdout).repos.map(({ outcome }: { outcome: string }) => outcome);
    const fitting = outcomes.filter((outcome) => (outcome === "unchanged") === (kind === "unchanged"));
    if (fitting.length !== repos) throw new Error(`expected ${repos} repos in a ${kind} rescue, got ${fitting.length}`);
    return ms;
  };
}
