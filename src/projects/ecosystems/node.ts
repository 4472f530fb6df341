import { parse as parseYaml } from "yaml";
import { asText, dig, entriesOf, type Folder, parseJsonObject } from "../folder.js";
import type { Manifest } from "./manifest.js";

const LOCK_FILES = {
  "bun.lock": "bun",
  "bun.lockb": "bun",
  "pnpm-lock.yaml": "pnpm",
  "pnpm-workspace.yaml": "pnpm",
  "yarn.lock": "yarn",
};

export function readNode(folder: Folder): Manifest {
  const data = folder.parse("package.json", parseJsonObject);
  const declared = /^(npm|yarn|pnpm|bun)(@|$)/.exec(asText(dig(data, "packageManager")) ?? "")?.[1];
  const packageManager = declared ?? Object.entries(LOCK_FILES).find(([file]) => folder.find(file))?.[1] ?? "npm";
  return {
    name: asText(dig(data, "name")),
    description: asText(dig(data, "description")),
    version: asText(dig(data, "version")),
    packageManager,
    workspaces: [
      dig(data, "workspaces"),
      dig(data, "workspaces", "packages"),
      dig(
        folder.parse("pnpm-workspace.yaml", (text) => parseYaml(text, { logLevel: "error" })),
        "packages",
      ),
    ]
      .flat()
      .flatMap((glob) => asText(glob) ?? []),
    dependencies: ["dependencies", "devDependencies", "peerDependencies"].flatMap((group) =>
      entriesOf(dig(data, group)).map(([name]) => name),
    ),
    // A name that starts with a dash would be an option to the package manager.
    scripts: entriesOf(dig(data, "scripts")).flatMap(([name, command]) =>
      typeof command === "string" && !name.startsWith("-")
        ? [
            {
              name,
              command,
              source: "package.json",
              argv: [packageManager, "run", name],
              needsDashes: packageManager === "npm",
            },
          ]
        : [],
    ),
  };
}
