import { execa } from "execa";
import { findProgram } from "../../system/programs.js";
import { insideTmux, tmux } from "../../system/tmux.js";
import { toBytes } from "../../text/bytes.js";

function localTool(): string[] | undefined {
  const { SSH_CONNECTION, SSH_TTY, WAYLAND_DISPLAY, DISPLAY } = process.env;
  if (SSH_CONNECTION || SSH_TTY) return undefined;
  const tools = [
    ["pbcopy"],
    ["clip.exe"],
    ...(WAYLAND_DISPLAY ? [["wl-copy"]] : []),
    ...(DISPLAY
      ? [
          ["xclip", "-selection", "clipboard"],
          ["xsel", "--clipboard", "--input"],
        ]
      : []),
  ];
  return tools.find(([name = ""]) => findProgram(name));
}

/** Tries every way that may work, as none says whether it did. The terminal's own, OSC 52, also crosses ssh. */
export async function copyText(text: string): Promise<void> {
  process.stdout.write(`\x1b]52;c;${toBytes(text).toString("base64")}\x07`);
  const [tool, ...args] = localTool() ?? [];
  await Promise.allSettled([
    insideTmux() && tmux(["load-buffer", "-w", "-"], { input: text }),
    tool && execa(tool, args, { input: toBytes(text), stdout: "ignore", stderr: "ignore", timeout: 5000 }),
  ]);
}
