import { basename, dirname, join, resolve } from "node:path";
import { realPath, statIfPresent } from "../system/files.js";
import { isWithin } from "../system/paths.js";

/** The real path that a folder has, or will have once it is made. */
export function futureRealPath(path: string): string {
  const absolute = resolve(path);
  return statIfPresent(absolute) ? realPath(absolute) : join(futureRealPath(dirname(absolute)), basename(absolute));
}

/** The deepest folder that is or holds each of the paths. */
export function commonParent(paths: string[]): string {
  let parent = paths[0] ?? "/";
  while (!paths.every((path) => isWithin(parent, path))) parent = dirname(parent);
  return parent;
}
