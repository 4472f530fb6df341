import { expect, onTestFinished, test, vi } from "vitest";
import { Source } from "../../src/today/source.js";

test("a source polls only while started, and keeps its last value through a timeout", async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const signals = [];
  const read = (signal) => (signals.push(signal) === 2 ? new Promise(() => {}) : Promise.resolve(signals.length));
  const source = new Source({ name: "slow", read, interval: 1000, timeout: 500, onChange() {} });
  source.start();
  await vi.advanceTimersByTimeAsync(1600);
  expect([source.value, source.isStale, source.problem, signals[1].aborted]).toEqual([
    1,
    true,
    "slow: timed out after 0.5s",
    true,
  ]);
  await vi.advanceTimersByTimeAsync(1000);
  expect([source.value, source.isStale]).toEqual([3, false]);
  source.stop();
  await vi.advanceTimersByTimeAsync(9000);
  expect(signals).toHaveLength(3);
});
