// Has the scout read a large repo's folders while git checks it.
import type { CallOptions } from "../../system/helpers.js";
import { parentOf } from "../../system/paths.js";
import type { ChangeOptions } from "../check/changes.js";
import { scout } from "../scout/scout.js";
import type { Gain, Order } from "./read-ahead.js";

export interface HeadStart {
  /** For the check. */
  listeners: Pick<ChangeOptions, "onLargeRepo" | "onListed">;
  /** Call this after the check. Of the unlisted folders it keeps those that may hold a link. */
  finish(): Promise<Gain | undefined>;
}

export function headStart(order: Order, patience: CallOptions): HeadStart {
  let reading: Promise<Gain | undefined> | undefined;
  // A link is in the index as one, or git lists it, or it stands in for a flagged file.
  const mayHoldLinks = new Set<string>();
  return {
    listeners: {
      onLargeRepo({ tree, linkFolders, suspects }) {
        reading = scout("readAhead", { ...order, tree }, patience).catch(() => undefined);
        for (const folder of linkFolders) mayHoldLinks.add(folder);
        for (const { path } of suspects) mayHoldLinks.add(parentOf(path));
      },
      onListed(path) {
        if (!path.endsWith("/")) mayHoldLinks.add(parentOf(path));
      },
    },
    async finish() {
      const gain = await reading;
      if (gain) gain.ahead.unlisted = gain.ahead.unlisted.filter((folder) => mayHoldLinks.has(folder));
      return gain;
    },
  };
}
