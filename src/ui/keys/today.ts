import type { Binding } from "./common.js";

export const TODAY_KEYS = [] as const satisfies Binding[];
