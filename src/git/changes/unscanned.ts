// What a repo holds that a scan does not count, but that deleting it would take along.
import { join } from "node:path";
import { listIfPresent, statIfPresent } from "../../system/files.js";
import { type Pushed, unpushedGraph } from "../history/ancestry.js";
import { isGitDir } from "../repo/repo.js";
import { lines, type Reader, records } from "../run/reader.js";
import { type FileStatus, porcelainParser } from "./porcelain.js";

/** Every changed, untracked and ignored file, whatever the repo's settings hide. An ignored folder comes as one entry. */
export async function readEveryChange(reader: Reader, onFile: (file: FileStatus) => void): Promise<void> {
  const parser = porcelainParser(onFile);
  await reader.run(
    [
      "status",
      "--porcelain",
      "-z",
      "--no-renames",
      "--untracked-files=all",
      "--ignored=matching",
      "--ignore-submodules=dirty",
    ],
    { onOutput: parser.push },
  );
  parser.end();
}

/** The files that git has been told not to look at, by assume-unchanged or skip-worktree, and that are there. */
export async function readUnwatchedFiles(reader: Reader): Promise<string[]> {
  const flagged = records(await reader.text(["ls-files", "-v", "-z"])).filter((record) => /^[a-zS]/.test(record));
  return flagged.map((record) => record.slice(2)).filter((path) => statIfPresent(join(reader.repo.workTree, path)));
}

/** The refs besides branches and stashes, by full name, that point at commits that no remote is known to have. */
export async function readOtherUnpushedRefs(reader: Reader, pushed: Pushed): Promise<string[]> {
  const listing = await reader.text(["for-each-ref", "--format=%(objectname) %(*objectname) %(refname)"]);
  const refs = lines(listing)
    .map((line) => line.split(" "))
    .filter(([, , name = ""]) => !/^refs\/(heads\/|remotes\/|prefetch\/|stash$)/.test(name));
  const unpushed = await unpushedGraph(
    reader,
    refs.map(([id = ""]) => id),
    pushed,
  );
  return refs.filter(([id = "", peeled]) => unpushed.has(peeled || id)).map(([, , name = ""]) => name);
}

/** The folders of submodules that are not checked out, and yet hold files. Git never looks into them. */
export async function readStrayFolders(reader: Reader): Promise<string[]> {
  const links = records(await reader.text(["ls-files", "--stage", "-z"])).filter((record) =>
    record.startsWith("160000 "),
  );
  return links
    .map((record) => record.slice(record.indexOf("\t") + 1))
    .filter((path) => {
      const entries = listIfPresent(join(reader.repo.workTree, path));
      return entries.length > 0 && !entries.some(({ name }) => name === ".git");
    });
}

/** The git dirs of submodules that are kept inside this one, checked out or not. */
export function submoduleGitDirs(folder: string): string[] {
  const search = (path: string): string[] =>
    isGitDir(path)
      ? [path]
      : listIfPresent(path).flatMap((entry) => (entry.isDirectory() ? search(join(path, entry.name)) : []));
  return search(join(folder, "modules"));
}
