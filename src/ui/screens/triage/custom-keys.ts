import type { Host } from "../../host.js";
import { type Binding, bindingFor, GLOBAL_KEYS, MOTION_KEYS } from "../../keys/common.js";
import { TRIAGE_KEYS } from "../../keys/triage.js";
import type { RepoKey } from "./keys/repo-key.js";

/** The entries under `commands:` as rows of the keymap. One whose key is taken is a warning. */
export function customBindings({ workspace, activity }: Host): (Binding & { load(): Promise<RepoKey> })[] {
  const taken: Binding[] = [...GLOBAL_KEYS, ...MOTION_KEYS, ...TRIAGE_KEYS];
  return workspace.config.commands.flatMap((entry) => {
    const { key, command, description = command.join(" ") } = entry;
    const owner = bindingFor(taken, key);
    if (owner) {
      activity.record({
        tone: "warning",
        text: `commands: the key ${key} is taken (${owner.help}), so ${description} is not bound`,
      });
      return [];
    }
    const binding = {
      action: `custom ${key}`,
      keys: [key],
      help: description,
      load: async () => (await import("./keys/programs.js")).customKey(entry),
    };
    taken.push(binding);
    return [binding];
  });
}
