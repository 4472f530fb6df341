import { setFlagsFromString } from "node:v8";

/**
 * For a process that mostly calls the system. V8 would optimize its code on another thread, which takes more of a core
 * from git than it gives back. Electron's V8 may not let its flags be changed.
 */
export function switchOffOptimizer(): void {
  if (!process.versions.electron) setFlagsFromString("--no-opt");
}
