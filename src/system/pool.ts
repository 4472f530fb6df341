import { availableParallelism } from "node:os";

/** More than the cores, since each repo waits now and then. Twice as many take longer, by getting in each other's way. */
export const PARALLEL_REPOS = Math.min(16, Math.ceil(availableParallelism() * 1.5));

/** Maps with at most `limit` calls under way at once. The results keep the order of the items. */
export async function mapLimited<T, R>(
  items: readonly T[],
  limit: number,
  work: (item: T) => Promise<R>,
): Promise<R[]> {
  const results: R[] = [];
  const queue = items.entries();
  const drain = async (): Promise<void> => {
    for (const [at, item] of queue) results[at] = await work(item);
  };
  await Promise.all(Array.from({ length: Math.min(limit, items.length) }, drain));
  return results;
}

const SLICE_MS = 3;

/** Returns a function to await in a long synchronous loop. Every few milliseconds it lets keys and repaints through. */
export function pacer(): () => Promise<void> | undefined {
  let sliceEnd = performance.now() + SLICE_MS;
  return () => {
    if (performance.now() < sliceEnd) return undefined;
    return new Promise<void>(setImmediate).then(() => {
      sliceEnd = performance.now() + SLICE_MS;
    });
  };
}

/** Returns a function that runs at most `limit` jobs at once. A job that outlasts `slowMs` gives up its place. */
export function limiter(limit: number, slowMs: number): <T>(job: () => Promise<T>) => Promise<T> {
  const waiting: (() => void)[] = [];
  let running = 0;
  return async (job) => {
    if (running < limit) running++;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    let hasLeft = false;
    const leave = (): void => {
      if (hasLeft) return;
      hasLeft = true;
      const next = waiting.shift();
      if (next) next();
      else running--;
    };
    const timer = setTimeout(leave, slowMs).unref();
    try {
      return await job();
    } finally {
      clearTimeout(timer);
      leave();
    }
  };
}

/** Resolves when the work ends, or when it says that it has stalled. */
export function untilStalled(work: (onStall: () => void) => Promise<unknown>): Promise<unknown> {
  return new Promise((resolve, reject) => work(() => resolve(undefined)).then(resolve, reject));
}

/** Work under way. Unlike `Promise.race`, waiting for the next to end costs the same however much there is. */
export class Pending {
  size = 0;
  #failure: { error: unknown } | undefined;
  #wake = (): void => {};

  /** One that fails stays counted, so that whoever waits for all meets its error. */
  add(work: Promise<unknown>): void {
    this.size++;
    work
      .then(
        () => this.size--,
        (error) => {
          this.#failure ??= { error };
        },
      )
      .then(() => this.#wake());
  }

  async next(): Promise<void> {
    if (this.size > 0 && !this.#failure) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    if (this.#failure) throw this.#failure.error;
  }
}
