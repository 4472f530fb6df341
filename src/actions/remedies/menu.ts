import { messageOf } from "../../system/errors.js";
import type { Desk, Offer, Remedy, Situation } from "./remedy.js";
import { REMEDIES } from "./table.js";

export interface MenuEntry extends Offer {
  remedy: Remedy;
  label: string;
}

/** One that cannot be worked out stays in the menu, with the reason. */
async function entriesOf(remedy: Remedy, situation: Situation): Promise<MenuEntry[]> {
  const { words, command } = remedy;
  try {
    return (await remedy.offers(situation)).map((offer) => ({ ...offer, remedy, label: words + (offer.rest ?? "") }));
  } catch (error) {
    return [{ remedy, label: words, command, effect: "", obstacle: messageOf(error), run: async () => {} }];
  }
}

/** What fits the situation, the likeliest first. */
export async function menuFor(situation: Situation): Promise<MenuEntry[]> {
  const { status, targets } = situation;
  // What is known of a repo that cannot be read is out of date.
  const remedies = status.severity === "error" ? REMEDIES.filter(({ takesMarked }) => takesMarked) : REMEDIES;
  const entries = (await Promise.all(remedies.map((remedy) => entriesOf(remedy, situation)))).flat();
  const hasMarked = targets.some(({ gitDir }) => gitDir !== status.gitDir);
  const isMeant = ({ isForSelection, remedy }: MenuEntry): boolean =>
    Boolean(isForSelection || (hasMarked && remedy.takesMarked));
  return [...entries.filter(isMeant), ...entries.filter((entry) => !isMeant(entry))];
}

const identity = ({ label, command, basis }: MenuEntry): string => JSON.stringify([label, command, basis]);

/** Runs the entry, if `now` would still offer the same. Resolves to false if it would not. */
export async function take(chosen: MenuEntry, now: Situation, desk: Desk): Promise<boolean> {
  const entry = (await entriesOf(chosen.remedy, now)).find((one) => identity(one) === identity(chosen));
  if (entry?.obstacle) throw new Error(`${entry.label} is not possible: ${entry.obstacle}`);
  await entry?.run(desk);
  return entry !== undefined;
}
