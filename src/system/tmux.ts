import { execa } from "execa";
import { findProgram } from "./programs.js";

export function insideTmux(): boolean {
  return Boolean(process.env.TMUX);
}

/** For the arguments in which tmux expands formats, such as a name or a start directory. */
export function tmuxLiteral(text: string): string {
  return text.replace(/#(?!#*\[)/g, "##");
}

/** Runs a tmux command and returns its output. */
export async function tmux(
  args: string[],
  options: { input?: string; signal?: AbortSignal; terminal?: boolean } = {},
): Promise<string> {
  const program = findProgram("tmux");
  if (!program) throw new Error("tmux is not on PATH");
  // An argument that ends in a semicolon would end the command. -u keeps names whole outside UTF-8 locales.
  const words = args.map((arg) => arg.replace(/;$/, "\\;"));
  const result = options.terminal
    ? await execa(program, words, { stdio: ["inherit", "inherit", "pipe"], reject: false })
    : await execa(program, ["-u", ...words], {
        input: options.input ?? "",
        cancelSignal: options.signal,
        timeout: 10_000,
        reject: false,
      });
  options.signal?.throwIfAborted();
  if (result.failed)
    throw new Error(`tmux: ${result.stderr.split("\n")[0] || (result.timedOut ? "timed out" : "failed")}`);
  return result.stdout ?? "";
}

/** Opens a window in `folder`, with a shell or with this command. */
export async function newWindow(folder: string, name: string, argv: string[] = []): Promise<void> {
  await tmux(["new-window", "-c", tmuxLiteral(folder), "-n", tmuxLiteral(name), "--", ...argv]);
}
