// Reading the folders of a large repo takes about half as long as git's answer, so the scout does it meanwhile. It cannot
// know yet what git will pass over, and goes where the walk would. The fingerprint then takes up the rest.
import { basename } from "node:path";
import type { Config } from "../../config/schema.js";
import { type FolderStart, type ReadFolder, readFolders } from "../../git/repo/footprint.js";
import { readFolderTree, type TreePlace } from "../../git/repo/index-tree.js";
import type { Repo } from "../../git/repo/repo.js";
import { skipList, underAny } from "../find/globs.js";
import { type Leads, noteLeads, withoutMarked } from "../find/leads.js";
import { Stamps, type Summary } from "./stamps.js";

export interface ReadAhead extends Summary {
  leads: Leads;
  /** The folders that it came to and did not read. */
  rest: FolderStart[];
  /** The folders that it did not list, since the index explains them. A link in one is not among the leads. */
  unlisted: string[];
}

/** `folders` is as in a layout. */
export interface Gain {
  ahead: ReadAhead;
  folders: string;
}

export interface Order extends Pick<Config["scandirs"], "skip" | "exclude"> {
  repo: Repo;
  /** What git passed over the last time, if that is known. */
  passedOver?: string[];
  tree?: TreePlace;
}

/** By then it may have strayed into an ignored tree of any size. */
const MAX_MS = 1500;

export function readAhead({ repo, skip, exclude, passedOver, tree }: Order): Gain {
  const [isSkipped, isExcluded, ignored] = [skipList(skip), underAny(exclude), new Set(passedOver)];
  const deadline = Date.now() + MAX_MS;
  const stamps = new Stamps();
  const folders: string[] = [];
  const leads: Leads = { folders: [], links: [] };
  const rest: FolderStart[] = [];
  const unlisted: string[] = [];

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
    if (read.contents === "expected") unlisted.push(read.folder);
    noteLeads(leads, read);
  }

  const tracked = tree && readFolderTree(repo, tree);
  const expected = tracked && withoutMarked(tracked);
  readFolders(repo, { starts: [{ folder: "" }], boundaries: new Set(), enters, expected }, onRead);
  return { ahead: { ...stamps.summary(), leads, rest, unlisted }, folders: folders.join("\0") };
}
