import { homedir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { statIfPresent } from "./files.js";
import { findProgram } from "./programs.js";

/** The name comes from a repo's config, and ssh may put it into a `Match exec` command. */
const PLAIN_NAME = /^\w[\w.-]*$/;

async function askSsh(ssh: string, options: string[], name: string): Promise<string | undefined> {
  // -G prints the settings for a host and connects to nothing. Canonical names would take a DNS query.
  const args = [...options, "-G", "-o", "CanonicalizeHostname=no", name];
  const { stdout = "" } = await execa(ssh, args, { stdin: "ignore", timeout: 3000, reject: false });
  const host = /^hostname (\S+)/m.exec(stdout)?.[1]?.toLowerCase();
  return host === name.toLowerCase() ? undefined : host;
}

/** The host that an alias in the ssh config stands for. Undefined if the name is no alias. */
export async function hostOfAlias(name: string): Promise<string | undefined> {
  const ssh = findProgram("ssh");
  if (!ssh || !PLAIN_NAME.test(name)) return undefined;
  // Left to itself, ssh looks in the account's home and pays no heed to $HOME.
  const ownConfig = join(homedir(), ".ssh", "config");
  const own = statIfPresent(ownConfig) && (await askSsh(ssh, ["-F", ownConfig], name));
  return own ?? askSsh(ssh, [], name);
}
