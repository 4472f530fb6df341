import { homedir } from "node:os";
import { isAbsolute, join, resolve, sep } from "node:path";
import { realPathOrSame } from "./files.js";

/** The real path of the home directory. */
export function homeDir(): string {
  return realPathOrSame(homedir());
}

const XDG_DEFAULTS = { CONFIG: ".config", DATA: ".local/share", STATE: ".local/state" };

export function xdgDir(kind: keyof typeof XDG_DEFAULTS): string {
  const set = process.env[`XDG_${kind}_HOME`];
  return set && isAbsolute(set) ? set : join(homedir(), XDG_DEFAULTS[kind]);
}

/** Whether `path` is `folder` or lies inside it. */
export function isWithin(folder: string, path: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

export function withTilde(path: string, home: string = homeDir()): string {
  return home !== sep && isWithin(home, path) ? `~${path.slice(home.length)}` : path;
}

const VARIABLE = /\$(?:([A-Za-z_]\w*)|\{([A-Za-z_]\w*)\})/g;

/** The first variable in `text` that is unset or empty. */
export function unsetVariable(text: string): string | undefined {
  return [...text.matchAll(VARIABLE)].map((match) => match[1] ?? match[2] ?? "").find((name) => !process.env[name]);
}

/** Expands a leading `~`, `$VAR` and `${VAR}`. An unset variable stays as it was written. */
export function expand(text: string): string {
  const expanded = text.replace(VARIABLE, (whole, bare, braced) => process.env[bare ?? braced] || whole);
  return /^~($|\/)/.test(text) ? homedir() + expanded.slice(1) : expanded;
}

export function expandPath(text: string): string {
  return resolve(expand(text));
}

/** The folder of a path as git writes it. "" is the top. */
export function parentOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf("/")));
}
