// esbuild makes a chunk for each set of commands that share some code, and Node takes longer to find and open a small
// one than to run it. So the chunks that a scan loads are packed into a few files.
import { basename } from "node:path";
import type { Metafile } from "esbuild";

/** In the order of their loading. Each pack has what that module needs and no earlier one has. */
const FIRST_NEEDED = [
  "src/scan/scout/scout.ts",
  "src/cli/entry.ts",
  "src/cli/triage/status.ts",
  "src/cli/triage/exact-status.ts",
];

/** The chunk of an entry point or of an `import()`, and all that it imports at once. */
function chunksOf(module: string, { outputs }: Metafile): string[] {
  const first = Object.keys(outputs).find((path) => outputs[path]?.entryPoint === module);
  if (!first) throw new Error(`expected ${module} to be an entry point, or to be loaded by import()`);
  const needed = new Set([first]);
  for (const path of needed) {
    for (const { path: next, kind, external } of outputs[path]?.imports ?? [])
      if (kind === "import-statement" && !external) needed.add(next);
  }
  return [...needed].map((path) => basename(path));
}

/** The pack of each chunk that has one. `--version` needs none. */
function choosePacks(metafile: Metafile): Map<string, string> {
  const packs = new Map<string, string>();
  for (const module of FIRST_NEEDED.toReversed())
    for (const chunk of chunksOf(module, metafile)) packs.set(chunk, `pack-${basename(module, ".ts")}.cjs`);
  for (const chunk of chunksOf("src/main.ts", metafile)) packs.delete(chunk);
  return packs;
}

const PREAMBLE = `"use strict";
const once = (body, module) => () => (module || body((module = { exports: {} })), module.exports);
`;

/** Takes and gives CommonJS code by file name. A packed chunk still runs only when it is first required. */
export function packChunks(chunks: Map<string, string>, metafile: Metafile): Map<string, string> {
  const packs = choosePacks(metafile);
  const files = new Map<string, string>();
  for (const [name, original] of chunks) {
    const pack = packs.get(name);
    const code = original.replace(/require\(\s*"\.\/([\w-]+\.cjs)"\s*\)/g, (whole, wanted: string) => {
      const home = packs.get(wanted);
      return home ? `${home === pack ? "exports" : `require("./${home}")`}["${wanted}"]()` : whole;
    });
    // The parentheses have V8 compile the function at once, and not skim it first.
    if (pack)
      files.set(pack, `${files.get(pack) ?? PREAMBLE}exports["${name}"] = once((function (module) {${code}}));\n`);
    else files.set(name, code);
  }
  return files;
}
