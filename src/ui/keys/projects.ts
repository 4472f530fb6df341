import type { Binding } from "./common.js";

export const PROJECTS_KEYS = [] as const satisfies Binding[];
