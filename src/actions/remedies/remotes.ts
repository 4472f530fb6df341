// Remedies for a branch that is out of step with a remote, other than a push.

import { withoutCredentials } from "../../git/config/urls.js";
import { addSetting } from "../../git/write/settings.js";
import { shellWord } from "../../system/programs.js";
import type { SavedSetting } from "../undo/journal/format.js";
import { journaled, undoable } from "../undo/journal/journaled.js";
import { settingStep } from "../undo/parts/additions.js";
import { inTargets, type Offer, type Situation } from "./remedy.js";

export function offerIgnoreRemote({ status }: Situation): Offer[] {
  const { repo } = status;
  return status.mismatches.map(({ remote }) => {
    const saved: SavedSetting = { kind: "setting", key: "dirtygit.ignoreRemote", value: remote };
    const name = withoutCredentials(remote);
    const outcome = {
      summary: `stopped comparing with ${name}`,
      command: `git config --add ${saved.key} ${shellWord(name)}`,
    };
    return {
      rest: `: ${name}`,
      command: outcome.command,
      effect: `This repo is no longer listed for what ${name} lacks. Commits that are on no remote still count.`,
      run: (desk) =>
        desk.change(status, async () => {
          await journaled({ repo, summary: outcome.summary, steps: [settingStep(repo, saved)] }, () =>
            addSetting(repo, saved),
          );
          return undoable(outcome);
        }),
    };
  });
}

export function offerPull(situation: Situation): Offer[] {
  const { targets } = situation;
  if (!targets.some(({ reasons, stale }) => !stale && reasons.some(({ kind }) => kind === "behind"))) return [];
  const offer: Offer = {
    rest: inTargets(targets, situation),
    command: "git fetch; git merge --ff-only",
    effect: "Fetches, and fast-forwards the checked-out branch. It never merges, rebases or stashes.",
    run: (desk) => desk.pull(),
  };
  return [offer];
}
