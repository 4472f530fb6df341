// The output of the Go dirtygit's `report`, for scripts that were written against it.
import { writeFileSync } from "node:fs";
import { countOnlyIn } from "../../git/history/ancestry.js";
import type { Reader } from "../../git/run/reader.js";
import { createAnalyzer } from "../../scan/check/analyzer.js";
import { withDates } from "../../scan/check/branches.js";
import type { BranchStatus, RepoStatus } from "../../scan/repo-status.js";
import { causeOf } from "../../system/errors.js";
import { mapLimited } from "../../system/pool.js";
import { visible } from "../../text/visible.js";
import type { PlaceFlags } from "../definitions/shared.js";
import { printLines, printWarnings, toJson } from "../formats/output.js";
import { prepare, scanAloud } from "../scanning.js";

const unix = (date: number | undefined): number => (date ?? 0) / 1000;

async function branchJson(reader: Reader, branch: BranchStatus): Promise<object> {
  const places = [
    { name: "local", state: "ok", incoming: 0, outgoing: 0, tip: branch.tip, date: branch.date },
    ...branch.remotes,
  ];
  const Locations = await mapLimited(places, 1, async (place) => {
    const others = places.flatMap((other) => (other !== place && other.tip) || []);
    return {
      ...{ Name: place.name, Exists: place.tip !== undefined, TipHash: place.tip ?? "", TipUnix: unix(place.date) },
      UniqueCount:
        place.tip === undefined || others.includes(place.tip) ? 0 : await countOnlyIn(reader, place.tip, others),
      ...{ Incoming: place.incoming, Outgoing: place.outgoing, HistoriesUnrelated: place.state === "differs" },
    };
  });
  return {
    ...{ Name: branch.name, TipHash: branch.tip, TipUnix: unix(branch.date), Current: branch.current, Locations },
    shown_in_tui: branch.shown,
    is_local_only: branch.remotes.every(({ state }) => state === "missing"),
  };
}

function repoJson({ path, files, branch, head, severity }: RepoStatus, branches: object[]): object {
  return {
    path,
    is_clean: files.length === 0 && severity !== "error",
    files: files.map((file) => ({
      staging: file.staged,
      worktree: file.worktree,
      path: file.path,
      original_path: file.originalPath ?? "",
    })),
    current_branch: branch ?? head?.slice(0, 7) ?? "",
    detached: branch === null && head !== null,
    branches,
  };
}

export async function report(directories: string[], flags: PlaceFlags & { outputFile?: string }): Promise<void> {
  const setup = await prepare(directories, flags);
  const listed = (await scanAloud(setup)).listed();
  printWarnings(
    listed.flatMap(({ path, severity, reasons }) => (severity === "error" ? `${path}: ${reasons[0]?.message}` : [])),
  );

  if (flags.outputFile !== undefined) {
    const analyzer = createAnalyzer(setup.config);
    const repos = await mapLimited(listed, 4, async (status) => {
      const read = async (reader: Reader): Promise<object[]> =>
        mapLimited(await withDates(reader, status.branches), 1, (branch) => branchJson(reader, branch));
      return repoJson(status, status.branches.length > 0 ? await analyzer.read(status.repo, read) : []);
    });
    try {
      writeFileSync(flags.outputFile, toJson({ repos }));
    } catch (error) {
      throw new Error(`cannot write ${flags.outputFile}: ${causeOf(error)}`);
    }
  }
  const branchLines = ({ branches }: RepoStatus): string[] =>
    branches.filter(({ shown }) => shown).map(({ current, name }) => `  ${current ? "*" : ""}${name}`);
  printLines(listed.flatMap((status) => [status.path, ...branchLines(status)]).map(visible));
}
