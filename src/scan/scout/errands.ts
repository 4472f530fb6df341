import { readFamily } from "../find/family.js";
import { lookAt } from "../find/look.js";
import { isGone, rootAt, touch } from "../find/places.js";

/** Each takes one argument. It and the result travel as JSON. */
const ERRANDS = { lookAt, readFamily, rootAt, touch, isGone };

export type Errands = typeof ERRANDS;

export function runErrand({ name, input }: { name: keyof Errands; input: unknown }): unknown {
  return ERRANDS[name](input as never);
}
