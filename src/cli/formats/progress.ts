import { visible } from "../../text/visible.js";
import { sliceColumns } from "../../text/width.js";

/** A line on stderr that each `show` replaces. It prints nothing where that is no terminal. */
export function progressLine(): { isShown: boolean; show(text: string): void; clear(): void } {
  const isShown = process.stderr.isTTY && process.env.TERM !== "dumb";
  let shownAt = Number.NEGATIVE_INFINITY;
  return {
    isShown,
    clear() {
      if (shownAt >= 0) process.stderr.write("\r\x1b[K");
    },
    show(text) {
      if (!isShown || performance.now() - shownAt < 80) return;
      shownAt = performance.now();
      process.stderr.write(`\r${sliceColumns(visible(text), 0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    },
  };
}
