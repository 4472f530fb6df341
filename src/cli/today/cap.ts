import { loadConfig } from "../../config/load.js";
import { withTilde } from "../../system/paths.js";
import { addTask, listPath } from "../../today/tasks/tasks.js";
import type { ConfigFlags } from "../definitions/shared.js";
import { printTable, printWarnings } from "../formats/output.js";

export async function cap(words: string[], flags: ConfigFlags): Promise<void> {
  const config = await loadConfig(flags.config);
  printWarnings(config.warnings);
  const inbox = listPath(config.tasks, "inbox");
  await addTask(inbox, words.join(" "), new Date());
  printTable([[`Added to ${withTilde(inbox)}`]]);
}
