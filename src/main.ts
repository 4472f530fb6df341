#!/usr/bin/env node
import { version } from "./cli/version.js";

if (process.argv.length === 3 && process.argv[2] === "--version") console.log(version);
else await (await import("./cli/entry.js")).runCommandLine(process.argv);
