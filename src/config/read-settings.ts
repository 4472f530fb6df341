import * as v from "valibot";
import { LineCounter, parseDocument } from "yaml";
import { causeOf, UsageError } from "../system/errors.js";
import { readIfPresent } from "../system/files.js";
import { withTilde } from "../system/paths.js";
import { decodeText } from "../text/encoding.js";
import { hidePlaceholders, keyName, MISPLACED_LIST, readLoosely } from "./loose-yaml.js";

const MAX_BYTES = 1 << 20;

export function readSettingsText(path: string): string {
  let bytes: Buffer | undefined;
  try {
    bytes = readIfPresent(path, MAX_BYTES);
  } catch (error) {
    throw new UsageError(`cannot read ${withTilde(path)}: ${causeOf(error)}`);
  }
  if (!bytes) throw new UsageError(`${withTilde(path)} does not exist`);
  return decodeText(bytes);
}

function describe(value: unknown): string {
  if (value === undefined) return "nothing";
  if (typeof value === "string") return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}...` : value);
  return Array.isArray(value) || value === MISPLACED_LIST
    ? "a list"
    : `the keys {${Object.keys(value ?? {}).join(", ")}}`;
}

/** Reads a YAML or JSON file of settings against a schema made of `fields.ts`. */
export function readSettings<Schema extends v.GenericSchema>(
  path: string,
  schema: Schema,
): { value: v.InferOutput<Schema>; warnings: string[] } {
  const lineCounter = new LineCounter();
  const place = (offset: number): string => `${withTilde(path)}:${lineCounter.linePos(offset).line}`;
  // The parser's own check for repeated keys is quadratic, and would not see two spellings of one key.
  const options = { schema: "failsafe", lineCounter, prettyErrors: false, uniqueKeys: false } as const;
  const document = parseDocument(hidePlaceholders(readSettingsText(path)), options);
  const [broken] = document.errors;
  if (broken) throw new UsageError(`${place(broken.pos[0])}: not valid YAML: ${broken.message}`);

  const { value, found, warnings } = readLoosely(document, schema, place);
  const result = v.safeParse(schema, value ?? {}, { abortEarly: true });
  if (result.success) return { value: result.output, warnings };

  const [issue] = result.issues;
  const keys = issue.path?.map((step) => step.key as string | number) ?? [];
  const wrong = found.get(keyName(keys));
  const where = place((wrong ?? found.get(keyName(keys.slice(0, -1))))?.offset ?? 0);
  if (!wrong) throw new UsageError(`${where}: ${keyName(keys)} is missing`);
  throw new UsageError(
    `${where}: ${keyName(keys) || "the file"} must be ${issue.message}, got ${describe(wrong.value)}`,
  );
}
