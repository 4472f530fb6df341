import { dirname, join } from "node:path";
import { enclosingWorkTree, repoIn } from "../repo/repo.js";
import type { Reader } from "../run/reader.js";
import { lastValue, ownSettings, readSettingsFile } from "./config-file.js";

/** Whether this is a submodule whose parent sets `submodule.<name>.ignore` to pass over its untracked files. */
export function parentIgnoresUntracked({ repo, settings }: Reader): boolean {
  const parentTree = enclosingWorkTree(dirname(repo.workTree));
  if (parentTree === undefined) return false;
  const shared = readSettingsFile(join(parentTree, ".gitmodules"), "local").entries;
  const entry = shared.find(
    ({ key, value }) => /^submodule\..*\.path$/s.test(key) && join(parentTree, value ?? "", ".") === repo.workTree,
  );
  if (!entry) return false;
  const users = settings.filter(({ scope }) => scope === "user");
  const applying = [...shared, ...users, ...ownSettings(repoIn(parentTree)).entries];
  return /^(untracked|dirty|all)$/.test(lastValue(applying, entry.key.replace(/path$/, "ignore")) ?? "");
}
