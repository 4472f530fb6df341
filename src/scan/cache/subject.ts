import type { Sources } from "../../git/config/sources.js";
import { looseObjectPath } from "../../git/repo/footprint.js";
import type { Repo } from "../../git/repo/repo.js";
import type { RepoStatus } from "../repo-status.js";
import { answersFile } from "../verify/answers.js";

/** What the scout must know of a status to find all that it depends on. */
export interface Subject {
  repo: Repo;
  passedOver?: string[];
  /** Further files that count, whatever the index says of them. */
  others: string[];
  user?: Sources;
  /** Of the tracked files, look only at these, and take the rest to be as the index has them. */
  onlyTracked?: string[];
  /** From an earlier fingerprint. It saves listing the folders, since their own metadata shows a new entry. */
  layout?: Layout;
  /** Give up on a repo with a larger index. */
  maxIndexBytes?: number;
}

/** What the listings found. Each is a list of paths as one text, less the work tree's path where they start with it. */
export interface Layout {
  gitFiles: string;
  folders: string;
  boundaries: string;
}

const RULE_FILE = /(^|\/)\.git(ignore|attributes)$/;
/** The time of the last activity is read from the first few changed files. */
const DATED_FILES = 50;

export function subjectOf({ repo, passedOver, files, head, branches }: RepoStatus): Subject {
  const dated = files.slice(0, DATED_FILES);
  const ruleFiles = [...files.map(({ path }) => path), ...(passedOver ?? [])].filter((path) => RULE_FILE.test(path));
  const inWorkTree = [...dated.map(({ path }) => path), ...ruleFiles].map((path) => `${repo.workTree}/${path}`);
  const tips = new Set([...(head ? [head] : []), ...branches.map(({ tip }) => tip)]);
  return {
    repo,
    passedOver,
    others: [answersFile(repo), ...inWorkTree, ...[...tips].map((id) => looseObjectPath(repo, id))],
  };
}
