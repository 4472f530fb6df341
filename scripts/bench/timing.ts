import { spawnSync } from "node:child_process";

export type Environment = Record<string, string>;

export function percentile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))] ?? Number.NaN;
}

/** The wall time of a whole process, in milliseconds, and what it printed. */
export function timed(
  [program = "", ...args]: string[],
  env: Environment,
  input?: string,
): { ms: number; stdout: string; stderr: string } {
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(program, args, { env, input, encoding: "utf8", maxBuffer: 1 << 28 });
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} failed: ${stderr}`);
  return { ms: performance.now() - started, stdout, stderr };
}

type Trial = () => number | Promise<number>;

/** The medians of two trials, run in turn so that the machine's ups and downs hit both. A first round warms up. */
export async function alternate(
  rounds: number,
  subject: Trial,
  baseline: Trial,
): Promise<[subject: number, baseline: number]> {
  const times: [number[], number[]] = [[], []];
  for (let round = 0; round <= rounds; round++) {
    times[0].push(await subject());
    times[1].push(await baseline());
  }
  return [percentile(times[0].slice(1), 0.5), percentile(times[1].slice(1), 0.5)];
}
