import type { Motion } from "../../keys/common.js";
import type { Box, Size } from "../../kit/box.js";

export interface Pane {
  /** `size` is the room inside the border. */
  draw(size: Size): Box;
  move(motion: Motion): void;
  /** For the mouse wheel. */
  step(by: number): void;
  /** `line` counts from the first line inside the border. */
  click(line: number): void;
}
