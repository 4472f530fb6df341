const running = new Set<number>();

/** Ends a child that was started `detached`, and everything that it started. */
export function endGroup(pid: number | undefined, signal: NodeJS.Signals = "SIGKILL"): void {
  if (pid === undefined) return;
  try {
    process.kill(process.platform === "win32" ? pid : -pid, signal);
  } catch {
    // It has ended already.
  }
}

function endAll(): void {
  for (const pid of running) endGroup(pid);
}

/** Has the group end when this process does. Call the returned function once the group is gone. */
export function endGroupOnExit(pid: number | undefined): () => void {
  if (pid === undefined) return () => {};
  if (running.size === 0) process.on("exit", endAll);
  running.add(pid);
  return () => {
    if (running.delete(pid) && running.size === 0) process.off("exit", endAll);
  };
}
