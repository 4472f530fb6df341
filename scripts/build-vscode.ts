import { writeFileSync } from "node:fs";
import { packExtension } from "./vsix.js";

writeFileSync("dirtygit.vsix", await packExtension());
console.log("Wrote dirtygit.vsix");
