import * as v from "valibot";
import { duration, flag, list, oneOf, path, pathList, section, text } from "../fields.js";

/** Most urgent first. */
export const SIGNAL_KINDS = ["meeting", "ci", "unpushed", "behind", "idle", "dirty", "error"] as const;
export type SignalKind = (typeof SIGNAL_KINDS)[number];

export const todayKeys = {
  tasks: section({ vault: v.optional(path), today: v.optional(text, "today.md"), inbox: v.optional(text, "inbox.md") }),
  tmux: section({ session: v.optional(text, "dirtygit") }),
  github: section({ enabled: v.optional(flag, "true"), interval: v.optional(duration, "60s") }),
  calendar: section({ ics: v.optional(pathList, []), macos: v.optional(flag, "false") }),
  signals: section({
    lookahead: v.optional(duration, "15m"),
    stale: v.optional(duration, "24h"),
    ignore: v.optional(list(oneOf(SIGNAL_KINDS)), []),
  }),
};
