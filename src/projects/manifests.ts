import type { Entry } from "../system/files.js";

/** Each manifest and its ecosystem. Where a folder has several, the first decides. */
export const MANIFESTS: Record<string, string> = {
  "package.json": "node",
  "deno.json": "deno",
  "deno.jsonc": "deno",
  "Cargo.toml": "rust",
  "go.mod": "go",
  "pyproject.toml": "python",
  "requirements.txt": "python",
  "setup.py": "python",
  Pipfile: "python",
  "pom.xml": "java",
  "build.gradle": "java",
  "build.gradle.kts": "java",
  "build.sbt": "scala",
  Gemfile: "ruby",
  "composer.json": "php",
  "mix.exs": "elixir",
  "pubspec.yaml": "dart",
  "Package.swift": "swift",
  "build.zig": "zig",
  "stack.yaml": "haskell",
  "CMakeLists.txt": "c",
  "meson.build": "c",
};

const BY_LOWER_CASE = new Map(Object.entries(MANIFESTS).map(([name, ecosystem]) => [name.toLowerCase(), ecosystem]));

export function ecosystemOf(fileName: string): string | undefined {
  const name = fileName.toLowerCase();
  return BY_LOWER_CASE.get(name) ?? (/\.(sln|[cf]sproj)$/.test(name) ? "dotnet" : undefined);
}

/** Whether a folder with these entries is a project. It runs during every walk, so it must stay cheap to load and call. */
export function hasManifest(entries: Entry[]): boolean {
  return entries.some((entry) => !entry.isDirectory() && ecosystemOf(entry.name) !== undefined);
}
