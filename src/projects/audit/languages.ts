import * as linguist from "linguist-languages";
import type { Config } from "../../config/schema.js";

interface Language {
  name: string;
  type: string;
  group?: string;
  extensions?: readonly string[];
}

/** Where languages share an extension, or Linguist files one under data, the one that is usually meant. */
const USUAL: Record<string, string> = {
  ...{
    ".h": "C",
    ".m": "Objective-C",
    ".pl": "Perl",
    ".rs": "Rust",
    ".ts": "TypeScript",
    ".tsx": "TypeScript",
    ".cs": "C#",
    ".fs": "F#",
  },
  ...{
    ".php": "PHP",
    ".r": "R",
    ".ml": "OCaml",
    ".ex": "Elixir",
    ".d": "D",
    ".v": "Verilog",
    ".sql": "SQL",
    ".html": "HTML",
    ".gd": "GDScript",
  },
  ...{
    ".hh": "C++",
    ".s": "Assembly",
    ".asm": "Assembly",
    ".sol": "Solidity",
    ".pp": "Puppet",
    ".sc": "Scala",
    ".lisp": "Common Lisp",
  },
};

/** The language of each extension that marks code, in lower case and with its dot. The user's own come last, and win. */
export function languagesByExtension(own: Config["audit"]["languages"]): Map<string, string> {
  const all = Object.values(linguist) as Language[];
  const isCode = ({ type }: Language): boolean => type === "programming" || type === "markup";
  const names = new Map<string, string>();
  // An extension that is a language's first outranks one that is merely on its list.
  for (const howMany of [undefined, 1]) {
    for (const language of [...all.filter(isCode), ...all.filter((one) => !isCode(one))]) {
      for (const extension of language.extensions?.slice(0, howMany) ?? []) {
        if (isCode(language)) names.set(extension.toLowerCase(), language.group ?? language.name);
        else if (howMany) names.delete(extension.toLowerCase());
      }
    }
  }
  for (const extension of [".mod", ".in", ".inc", ".lock", ".txt", ".cfg", ".spec"]) names.delete(extension);
  for (const [extension, name] of Object.entries(USUAL)) names.set(extension, name);
  for (const [written, { extensions }] of Object.entries(own)) {
    const name = all.find((known) => known.name.toLowerCase() === written.toLowerCase())?.name ?? written;
    for (const extension of extensions) names.set(`.${extension.toLowerCase().replace(/^\*?\./, "")}`, name);
  }
  return names;
}
