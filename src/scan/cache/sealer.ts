// Takes the fingerprints of repos that git has just checked, several at a time.
import type { CallOptions } from "../../system/helpers.js";
import { scout } from "../scout/scout.js";
import type { Fingerprint } from "./fingerprint.js";
import type { Subject } from "./subject.js";

const BATCH = 16;
/** The walk may be waiting for these, so a repo that hangs must not hold them back. */
const MAX_WAIT_MS = 200;

export class Sealer {
  #waiting: { subject: Subject; resolve(print: Fingerprint | null): void }[] = [];
  #timer: NodeJS.Timeout | undefined;

  constructor(private readonly patience: CallOptions) {}

  /** Null where none could be had. */
  seal(subject: Subject): Promise<Fingerprint | null> {
    return new Promise((resolve) => {
      this.#waiting.push({ subject, resolve });
      if (this.#waiting.length >= BATCH) this.flush();
      else this.#timer ??= setTimeout(() => this.flush(), MAX_WAIT_MS);
    });
  }

  /** Starts on those that wait for a full batch. */
  async flush(): Promise<void> {
    const batch = this.#waiting.splice(0);
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (batch.length === 0) return;
    const subjects = batch.map(({ subject }) => subject);
    const prints = await scout("fingerprints", subjects, this.patience).catch(() => []);
    for (const [at, { resolve }] of batch.entries()) resolve(prints[at] ?? null);
  }
}
