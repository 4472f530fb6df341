// A call into a mount that has stopped answering never returns. So once a folder is known to be silent, this process
// stays out of it.
export class NoAnswer extends Error {}

const silent = new Set<string>();

const holds = (folder: string, path: string): boolean => path === folder || path.startsWith(`${folder}/`);

export function noteSilence(folder: string): void {
  silent.add(folder);
}

export function noteAnswer(path: string): void {
  for (const folder of silent) if (holds(folder, path)) silent.delete(folder);
}

export function isSilent(path: string): boolean {
  return silent.size > 0 && [...silent].some((folder) => holds(folder, path));
}

export function refuseIfSilent(path: string): void {
  if (isSilent(path)) throw new NoAnswer("it does not answer");
}

const VOUCH_MS = 20_000;
const vouched = new Map<string, number>();

/** Notes that a folder on a local disk has just answered, which spares the next reader a probe. */
export function vouchFor(folder: string): void {
  vouched.set(folder, performance.now());
}

export function takeVoucher(folder: string): boolean {
  const time = vouched.get(folder);
  vouched.delete(folder);
  return time !== undefined && performance.now() - time < VOUCH_MS;
}
