import { setFlagsFromString } from "node:v8";

/** For a process that stays. A burst of work would grow V8's space for new objects by 30 MB, and it would stay grown. */
export function keepHeapSmall(): void {
  setFlagsFromString("--semi-space-growth-factor=1");
}
