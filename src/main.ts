import { version } from "./system/version.js";

if (process.argv.length === 3 && process.argv[2] === "--version") console.log(version);
else import("./cli/entry.js").then(({ runCommandLine }) => runCommandLine(process.argv));
