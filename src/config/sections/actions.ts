import * as v from "valibot";
import { argv, flag, list, mapping, text } from "../fields.js";

const KEY = "one character, or ctrl+ and a letter";

const command = mapping({
  key: v.pipe(
    v.string(KEY),
    v.regex(/^(\S|ctrl\+[a-z])$/iu, KEY),
    v.transform((key) => (key.length > 2 ? key.toLowerCase() : key)),
  ),
  command: v.pipe(argv, v.minLength(1, "a program and its arguments")),
  description: v.optional(text),
  terminal: v.optional(flag, "true"),
});

export const actionsKeys = { commands: v.optional(list(command), []) };
