import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { configPlaces } from "../config/load.js";
import { usualRoots } from "../scan/targets.js";
import { causeOf, errorCode } from "../system/errors.js";
import { listIfPresent, realPathOrSame, statIfPresent } from "../system/files.js";
import { expandPath, homeDir, withTilde } from "../system/paths.js";
import { visible } from "../text/visible.js";
import type { ConfigFlags } from "./definition.js";
import { printLines } from "./output.js";

function holdsRepos(folder: string): boolean {
  try {
    return ["", ...listIfPresent(folder).map(({ name }) => name)].some((name) =>
      statIfPresent(join(folder, name, ".git")),
    );
  } catch {
    return false;
  }
}

/** The usual folders for code, and any other in the home directory that is a repo or has one at its top. */
function proposeRoots(): string[] {
  const home = homeDir();
  const others = listIfPresent(home)
    .filter(({ name }) => !name.startsWith("."))
    .map(({ name }) => join(home, name));
  const found = [...new Set([...usualRoots(), ...others.filter(holdsRepos)])];
  return found.length > 0 ? found : [realPathOrSame(".")];
}

function starterConfig(roots: string[]): string {
  return `# The config of dirtygit. Every key is optional.

scandirs:
  # Folders that are searched for repos, at any depth.
  include:
${roots.map((root) => `    - ${JSON.stringify(withTilde(root))}`).join("\n")}
  # Paths or globs to leave out.
  exclude: []

# Files that never count as a change, on top of each repo's own .gitignore.
# gitignore:
#   fileglob: [.DS_Store, "*.orig"]
#   dirglob: [.idea]

# Branches that are meant to stay on this machine.
# branches:
#   hidelocalonly:
#     regex: [scratch, ^backup/]

# What the e key runs.
# edit:
#   command: [code, "{repo}"]
`;
}

export async function init(flags: ConfigFlags): Promise<void> {
  const places = flags.config === undefined ? configPlaces() : [expandPath(flags.config)];
  const taken = (path: string): Error => new Error(`${withTilde(path)} exists already, and was left as it is`);
  const existing = places.find((place) => statIfPresent(place));
  if (existing) throw taken(existing);

  const [file = ""] = places;
  const roots = proposeRoots();
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, starterConfig(roots), { flag: "wx" });
  } catch (error) {
    throw errorCode(error) === "EEXIST" ? taken(file) : new Error(`cannot write ${withTilde(file)}: ${causeOf(error)}`);
  }
  printLines([visible(`Wrote ${withTilde(file)}, which scans ${roots.map((root) => withTilde(root)).join(", ")}`)]);
}
