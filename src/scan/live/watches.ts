import { type FSWatcher, watch } from "node:fs";
import { isMissing } from "../../system/errors.js";
import { fsPath } from "../../text/bytes.js";

/** Watches on single folders, up to a limit. None is recursive. */
export class Watches {
  readonly #watchers = new Map<string, FSWatcher>();

  constructor(private readonly limit: number) {}

  /** How many watches have ever been started. A change just before one starts is not reported, so callers look again. */
  started = 0;

  /** False if the folder is there but cannot be watched, so that the caller must poll. */
  add(folder: string, onChange: (name: string) => void): boolean {
    if (this.#watchers.has(folder)) return true;
    if (this.#watchers.size >= this.limit) return false;
    try {
      const watcher = watch(fsPath(folder), { persistent: false }, (_, name) => {
        // The folder may itself have gone, and a new one of that name needs a new watch.
        if (folder.endsWith(`/${name}`)) this.remove(folder);
        onChange(name ?? "");
      });
      this.#watchers.set(
        folder,
        watcher.on("error", () => this.remove(folder)),
      );
      this.started++;
      return true;
    } catch (error) {
      return isMissing(error);
    }
  }

  remove(folder: string): void {
    this.#watchers.get(folder)?.close();
    this.#watchers.delete(folder);
  }

  clear(): void {
    for (const folder of this.#watchers.keys()) this.remove(folder);
  }
}
