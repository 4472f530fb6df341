// Where a remote really is, once `insteadOf` and ssh aliases are seen through. Nothing here uses the network.
import { isIP } from "node:net";
import { hostOfAlias } from "../../system/ssh.js";
import { remotesIn } from "../config/remotes.js";
import { lines, type Reader } from "../run/reader.js";

/** A repo on a server. It never holds a user name or a password. */
export interface Address {
  scheme: "http" | "https" | "ssh" | "git";
  /** In lower case. It has a port only where that is the web server's. */
  host: string;
  /** Without `.git`, and without a slash at either end. */
  path: string;
}

const URL_FORM = /^(?:git\+)?(https?|ssh|git)(?:\+git)?:\/\/(?:[^/]*@)?(\[[\da-f:]+\]|[\w.-]+)(:\d*)?\/([^?#]*)/i;
const SCP_FORM = /^(?:[^/]*@)?(\[[\da-f:]+\]|[\w.-]{2,}):(?!:|\/\/)(.*)$/i;

/** The hosts that a forge keeps for ssh alone, and the usual way to name an alias for a second account. */
const OTHER_NAME = /^(?:www\.|ssh\.|altssh\.)?(github\.com|gitlab\.com|bitbucket\.org|dev\.azure\.com)(?:[-_][\w-]+)?$/;

function addressAt(scheme: Address["scheme"], host: string, path: string): Address {
  return {
    scheme,
    host: host.toLowerCase(),
    path: path.replace(/^\/+|(\/?\.git)?\/*$/g, ""),
  };
}

/** Undefined for a path on this machine, and for the URL of a remote helper. */
export function parseAddress(url: string): Address | undefined {
  const [, written, host = "", port = "", path = ""] = URL_FORM.exec(url) ?? [];
  if (written) {
    const scheme = written.toLowerCase() as Address["scheme"];
    const isWebPort = scheme.startsWith("http") && !/^:(80|443)?$/.test(port);
    return addressAt(scheme, isWebPort ? host + port : host, path);
  }
  const [, scpHost, scpPath = ""] = SCP_FORM.exec(url) ?? [];
  return scpHost ? addressAt("ssh", scpHost, scpPath) : undefined;
}

export type AliasLookup = (name: string) => Promise<string | undefined>;

async function withRealHost(address: Address, lookUp: AliasLookup): Promise<Address> {
  const { scheme, host: written } = address;
  const target = scheme === "ssh" ? await lookUp(written) : undefined;
  // A tunnel or a fixed number says how to get to a host, and the name that it was given says which it is.
  const isOnlyRoute = target !== undefined && written.includes(".") && (isIP(target) > 0 || target === "localhost");
  const host = target === undefined || isOnlyRoute ? written : target;
  return { ...address, host: OTHER_NAME.exec(host)?.[1] ?? host };
}

/**
 * The addresses of each remote, by its name. The one that git fetches from comes first, then the one that was written,
 * if `insteadOf` changed it. A remote on this machine has none.
 */
export async function readAddresses(
  reader: Reader,
  lookUp: AliasLookup = hostOfAlias,
): Promise<Map<string, Address[]>> {
  const listing = lines(await reader.text(["remote", "--verbose"]));
  const addresses = new Map<string, Address[]>();
  for (const { name, url } of remotesIn(reader.settings)) {
    const fetched = listing.find((line) => line.startsWith(`${name}\t`)) ?? "";
    const rewritten = /\t(.*) \(fetch\)/.exec(fetched)?.[1] ?? url;
    // A shorthand such as `gh:` has the form of an ssh host, but is none.
    const isWrittenOut = rewritten !== url && parseAddress(url)?.host.includes(".");
    const parsed = (isWrittenOut ? [rewritten, url] : [rewritten]).flatMap((one) => parseAddress(one) ?? []);
    addresses.set(name, await Promise.all(parsed.map((address) => withRealHost(address, lookUp))));
  }
  return addresses;
}

export function webPageAt({ scheme, host, path }: Address): string {
  const isAzureSsh = host === "dev.azure.com" && scheme === "ssh";
  const page = isAzureSsh ? path.replace(/^v3\/([^/]+\/[^/]+)\//, "$1/_git/") : path;
  return `${scheme === "http" ? "http" : "https"}://${host}/${page.replaceAll(" ", "%20")}`;
}

/** The page of a remote's repo in a browser. Undefined for a remote on this machine. */
export async function webPageOf(reader: Reader, remote: string): Promise<string | undefined> {
  const [address] = (await readAddresses(reader)).get(remote) ?? [];
  return address && webPageAt(address);
}
