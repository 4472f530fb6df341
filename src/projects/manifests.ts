import type { Entry } from "../system/files.js";

const MANIFESTS = new Set([
  "package.json",
  "Cargo.toml",
  "pyproject.toml",
  "requirements.txt",
  "go.mod",
  "pom.xml",
  "build.gradle",
]);

/** Whether a folder with these entries is a project. It runs during every walk, so it must stay cheap to load and call. */
export function hasManifest(entries: Entry[]): boolean {
  return entries.some(({ name }) => MANIFESTS.has(name));
}
