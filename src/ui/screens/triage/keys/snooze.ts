import { setSnoozed } from "../../../../actions/snooze.js";
import { change, freshStatus, type RepoKey } from "./repo-key.js";

/** Whether it snoozes or wakes goes by the row that the user saw. */
export const snoozeKey: RepoKey = (host, { status }) =>
  change(host, status, async () =>
    setSnoozed(host.workspace.analyzer, await freshStatus(host, status), !status.snoozed),
  );
