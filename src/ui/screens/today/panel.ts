import type { Source } from "../../../today/source.js";
import type { Motion } from "../../keys/common.js";
import type { TodayAction } from "../../keys/today.js";
import type { Box, Size } from "../../kit/box.js";
import { type Line, span } from "../../kit/line.js";

export interface Panel {
  /** `size` is the room inside the border. */
  draw(size: Size): Box;
  move(motion: Motion): void;
  /** Counted from the first line and column inside the border. */
  click(line: number, column: number): void;
  /** The keys that mean something here, in the order of the hint bar. */
  keys: Partial<Record<TodayAction, () => void | Promise<void>>>;
}

/** For a panel's bottom border: what is wrong with its source, if anything. */
export function problemLine({ problem, isStale, isSetUp }: Source<unknown>): Line {
  return problem === undefined ? [] : [span(isStale ? `stale: ${problem}` : problem, isSetUp ? "warning" : "muted")];
}
