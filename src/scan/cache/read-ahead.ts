// Reading the folders of a large repo takes about half as long as git's answer, so the scout does it meanwhile. It cannot
// know yet what git will pass over, and goes where the walk would. The fingerprint then takes up the rest.
import { basename } from "node:path";
import type { Config } from "../../config/schema.js";
import { type FolderStart, type ReadFolder, readFolders } from "../../git/repo/footprint.js";
import type { Repo } from "../../git/repo/repo.js";
import { skipList, underAny } from "../find/globs.js";
import { type Leads, noteLeads } from "../find/leads.js";
import { Stamps, type Summary } from "./stamps.js";

export interface ReadAhead extends Summary {
  /** As in a layout. */
  folders: string;
  leads: Leads;
  /** The folders that it came to and did not read. */
  rest: FolderStart[];
}

interface Order extends Pick<Config["scandirs"], "skip" | "exclude"> {
  repo: Repo;
  /** What git passed over the last time, if that is known. */
  passedOver?: string[];
}

/** By then it may have strayed into an ignored tree of any size. */
const MAX_MS = 1500;

export function readAhead({ repo, skip, exclude, passedOver }: Order): ReadAhead {
  const [isSkipped, isExcluded, ignored] = [skipList(skip), underAny(exclude), new Set(passedOver)];
  const deadline = Date.now() + MAX_MS;
  const stamps = new Stamps();
  const folders: string[] = [];
  const leads: Leads = { folders: [], links: [] };
  const rest: FolderStart[] = [];

  function enters(start: FolderStart, parent: string): boolean {
    const { folder } = start;
    const mayBeNestedRepo = leads.folders.at(-1) === parent;
    const isWalked = !isSkipped(basename(folder)) && !isExcluded(`${repo.workTree}/${folder}`);
    if (isWalked && !mayBeNestedRepo && !ignored.has(`${folder}/`) && Date.now() < deadline) return true;
    rest.push(start);
    return false;
  }

  function onRead(read: ReadFolder): void {
    stamps.add(read.path, read.stats);
    folders.push(read.folder || read.path);
    noteLeads(leads, read);
  }

  readFolders(repo, { starts: [{ folder: "" }], boundaries: new Set(), enters }, onRead);
  return { ...stamps.summary(), folders: folders.join("\0"), leads, rest };
}
