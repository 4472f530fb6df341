// Finds where a trunk made a branch's change again, by a squash, a rebase or a cherry-pick.
import type { LeadWithFiles } from "./leads.js";
import { type FilePatch, isInSamePlace, type Patch, takesBack } from "./patch.js";
import { type Change, changeBetween, startOf } from "./tree-changes.js";
import type { TrunkCommit } from "./trunks.js";

type Filter = (commit: TrunkCommit) => boolean;

export class Copies {
  /** The trunks' commits, newest first, by a path and the effect that they had on it. */
  readonly #byEffect = new Map<string, TrunkCommit[]>();
  /** Patches that would settle whether a copy with other context is one. The caller may add them, and ask again. */
  readonly wanted = new Set<Change>();

  constructor(
    commits: TrunkCommit[],
    private readonly byPath: Map<string, TrunkCommit[]>,
    private readonly patches: Map<Change, Patch>,
  ) {
    for (const commit of commits) {
      for (const [path, { effect }] of patches.get(commit.change) ?? []) {
        const key = `${path}\0${effect}`;
        if (!this.#byEffect.has(key)) this.#byEffect.set(key, []);
        this.#byEffect.get(key)?.push(commit);
      }
    }
  }

  /** Whether commits that `counts` accepts made the lead's change again, whole or step by step, and left it so. */
  holds({ whole, steps, hasMerges, files }: LeadWithFiles, counts: Filter): boolean {
    const touched = new Set(files.keys());
    const stillStands = (changes: Change[], copy: TrunkCommit): boolean =>
      !changes.some((change) => this.#isReverted(change, (later) => later.age < copy.age && counts(later)));
    const squash = this.#find(whole, touched, counts);
    if (squash) return stillStands([whole], squash);

    if (hasMerges) return false;
    const found: TrunkCommit[] = [];
    for (const step of steps) {
      const newer = found.at(-1)?.age ?? -1;
      const copy = this.#find(step, touched, (commit) => commit.age > newer && counts(commit));
      if (!copy) return false;
      found.push(copy);
    }
    return found[0] !== undefined && stillStands([whole, ...steps], found[0]);
  }

  #withEffect(path: string, effect: string): TrunkCommit[] {
    return this.#byEffect.get(`${path}\0${effect}`) ?? [];
  }

  /** The newest commit that made this change, and no other change to the files in `touched`. */
  #find(change: Change, touched: Set<string>, counts: Filter): TrunkCommit | undefined {
    const ours = [...(this.patches.get(change) ?? [])];
    const [first] = ours;
    if (!first) return undefined;
    const theirs = (commit: TrunkCommit): Patch => this.patches.get(commit.change) ?? new Map();
    const alike = this.#withEffect(first[0], first[1].effect).filter(
      (commit) =>
        ours.every(([path, { effect }]) => theirs(commit).get(path)?.effect === effect) &&
        [...theirs(commit).keys()].filter((path) => touched.has(path)).length === ours.length &&
        counts(commit),
    );
    const inSameContext = alike.find((commit) =>
      ours.every(([path, { context }]) => theirs(commit).get(path)?.context === context),
    );
    const [newest] = alike;
    if (inSameContext || !newest) return inSameContext;

    // The trunk had changed lines nearby, as in a list of imports. Or the same edit was made somewhere else.
    const between = changeBetween(startOf(change), startOf(newest.change));
    const drift = this.patches.get(between);
    if (!drift) this.wanted.add(between);
    const isSame =
      drift && ours.every(([path, file]) => isInSamePlace(file, theirs(newest).get(path) ?? file, drift.get(path)));
    return isSame ? newest : undefined;
  }

  /** Whether every file of the change was put back, by commits that `counts` accepts. */
  #isReverted(change: Change, counts: Filter): boolean {
    const files = [...(this.patches.get(change) ?? [])];
    const isPutBack = ([path, ours]: [string, FilePatch]): boolean =>
      (this.byPath.get(path) ?? []).some((commit) => {
        const later = this.patches.get(commit.change)?.get(path);
        return later !== undefined && counts(commit) && takesBack(later, ours);
      });
    return files.length > 0 && files.every(isPutBack);
  }
}
