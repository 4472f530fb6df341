import { compareText } from "../../text/words.js";
import { HEADS, REMOTES } from "../history/refs.js";
import { lastValue, type Setting } from "./config-file.js";

export interface Remote {
  name: string;
  url: string;
  /** Where pushes go, if that is somewhere else. */
  pushUrl?: string;
  refspecs: string[];
}

/** Sorted by name. A section with no URL, such as a global `remote.origin.prune`, makes no remote. */
export function remotesIn(settings: Setting[]): Remote[] {
  const own = settings.filter(({ key }) => key.startsWith("remote."));
  const values = (key: string): string[] => own.flatMap((setting) => (setting.key === key && setting.value) || []);
  const names = new Set(own.flatMap(({ key }) => /^remote\.(.+)\.(?:push)?url$/s.exec(key)?.[1] ?? []));
  return [...names].sort(compareText).map((name) => {
    const pushUrls = values(`remote.${name}.pushurl`);
    const url = values(`remote.${name}.url`)[0] ?? "";
    return {
      name,
      url,
      pushUrl: pushUrls.includes(url) ? undefined : pushUrls[0],
      refspecs: values(`remote.${name}.fetch`),
    };
  });
}

/** What the `*` of a refspec's side stands for in `ref`; undefined if it does not match. */
function matchSide(pattern: string, ref: string): string | undefined {
  const [before = "", after] = pattern.split("*");
  if (after === undefined) return ref === pattern || ref === HEADS + pattern ? "" : undefined;
  const fits = ref.length >= before.length + after.length && ref.startsWith(before) && ref.endsWith(after);
  return fits ? ref.slice(before.length, ref.length - after.length) : undefined;
}

/** The remote-tracking ref in which a fetch would record the remote's `branch`, if it would at all. */
export function fetchedInto({ refspecs }: Remote, branch: string): string | undefined {
  const ref = HEADS + branch;
  if (refspecs.some((spec) => spec.startsWith("^") && matchSide(spec.slice(1), ref) !== undefined)) return undefined;
  for (const spec of refspecs) {
    const [source = "", destination] = spec.replace(/^\+/, "").split(":");
    const star = matchSide(source, ref);
    const target = star === undefined ? undefined : destination?.replace("*", () => star);
    if (target?.startsWith(REMOTES)) return target;
  }
  return undefined;
}

export function trackingRef(remote: Remote, branch: string): string {
  return fetchedInto(remote, branch) ?? `${REMOTES}${remote.name}/${branch}`;
}

export interface Upstream {
  remote: string;
  branch: string;
}

export function upstreamOf(settings: Setting[], branch: string): Upstream | undefined {
  const remote = lastValue(settings, `branch.${branch}.remote`);
  const merge = remote ? lastValue(settings, `branch.${branch}.merge`) : undefined;
  return remote && merge?.startsWith(HEADS) ? { remote, branch: merge.slice(HEADS.length) } : undefined;
}
