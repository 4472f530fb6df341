import { resolve } from "node:path";
import { unescape as decodePercents } from "node:querystring";
import { expand } from "../../system/paths.js";

const URL_IN_TEXT = /\b([a-z][a-z0-9+.-]*):\/\/(?:([^/\s]*)@)?([^\s?]*)(\?\S*)?/gi;

/** Takes passwords and tokens out of every URL in the text. Over ssh the user name is no secret, and is needed. */
export function withoutCredentials(text: string): string {
  return text.replace(URL_IN_TEXT, (whole, scheme: string, login: string | undefined, rest: string) => {
    if (scheme.toLowerCase() === "file") return whole;
    const user = login && /ssh/i.test(scheme) ? `${login.split(":")[0]}@` : "";
    return `${scheme}://${user}${rest}`;
  });
}

/** Where a remote is, if that is a path on this machine. A relative one counts from `folder`. */
export function localPathOf(url: string, folder: string): string | undefined {
  if (url.startsWith("file://")) return resolve(decodePercents(url.replace(/^file:\/\/[^/]*/, "")));
  if (/^[^/]*:/.test(url)) return undefined;
  return resolve(folder, url.replace(/^~(?=\/|$)/, expand));
}

/** Git would take such a URL for a command, or for an option. */
export function runsProgram(url: string): boolean {
  return /^(ext::|fd::|-)/i.test(url);
}
