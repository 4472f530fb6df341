import type { Motion } from "../../keys/common.js";
import type { Box, Size } from "../../kit/box.js";
import { type Line, span, wrap } from "../../kit/line.js";
import type { Style } from "../../theme.js";

export interface Pane {
  /** `size` is the room inside the border. */
  draw(size: Size): Box;
  move(motion: Motion): void;
  /** For the mouse wheel. */
  step(by: number): void;
  /** `line` counts from the first line inside the border. */
  click?(line: number): void;
}

/** What a pane shows in place of rows. */
export function placeholder(text: string, { width }: Size, style: Style = "muted"): Line[] {
  return wrap([span(text, style)], width);
}
