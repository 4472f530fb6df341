// `list` and `info`.

import { readDetails } from "../../projects/details.js";
import { hasManifest } from "../../projects/manifests.js";
import {
  branchWithCounts,
  gitState,
  isDirty,
  isRunning,
  type Overview,
  plainModifiedAt,
  typeOf,
} from "../../projects/overview.js";
import { readListeners } from "../../projects/ports/listeners.js";
import { attribute, describePort, portsOf, type Server } from "../../projects/ports/usage.js";
import { type Project, projectsOf } from "../../projects/project.js";
import { createAnalyzer } from "../../scan/check/analyzer.js";
import { describeTargets } from "../../scan/find/targets.js";
import type { RepoStatus } from "../../scan/repo-status.js";
import { aheadBehind } from "../../scan/summary.js";
import { messageOf } from "../../system/errors.js";
import { withTilde } from "../../system/paths.js";
import { mapLimited } from "../../system/pool.js";
import { age, ago } from "../../text/words.js";
import { printJson, printTable, printWarnings } from "../formats/output.js";
import { prepare, scanAloud } from "../scanning.js";
import { walkToProject } from "./named-project.js";
import { type ProjectFlags, walkProjects } from "./walk.js";

async function serversOf(projects: Project[]): Promise<Server[]> {
  try {
    return attribute(await readListeners(), projects);
  } catch (error) {
    printWarnings([messageOf(error)]);
    return [];
  }
}

async function overviewOf(project: Project, status: RepoStatus | undefined, servers: Server[]): Promise<Overview> {
  const details = readDetails(project.path);
  const modifiedAt = status?.touchedAt || (await plainModifiedAt(project.path));
  return { project, status, details, modifiedAt, ports: portsOf(project, details.ports, servers) };
}

function projectJson(overview: Overview): object {
  const { project, details, status, ports, modifiedAt } = overview;
  const {
    description = null,
    version = null,
    ecosystem = null,
    framework = null,
    packageManager = null,
    mainScript = null,
  } = details;
  return {
    name: project.name,
    path: project.path,
    manifestName: details.name ?? null,
    description,
    version,
    ecosystem,
    framework,
    packageManager,
    scripts: details.scripts.map(({ name, command, source }) => ({ name, command, source })),
    mainScript,
    lastModified: modifiedAt ? new Date(modifiedAt).toISOString() : null,
    hasGit: status !== undefined,
    git: status
      ? {
          branch: status.branch,
          dirty: isDirty(overview),
          ...aheadBehind(status),
          severity: status.severity,
          reasons: status.reasons.map(({ kind, message }) => ({ kind, message })),
        }
      : null,
    running: isRunning(overview),
    ports,
    warnings: details.warnings,
  };
}

function listRow(overview: Overview): string[] {
  const { project, ports, modifiedAt, details } = overview;
  const portList = ports.map(({ port, state }) => (state === "free" ? port : `${port} (${state})`)).join(", ") || "-";
  const notes = [gitState(overview), ...details.warnings.map((warning) => `warning: ${warning}`)].join("; ");
  return [
    project.name,
    typeOf(overview),
    branchWithCounts(overview, "ahead ", "behind "),
    portList,
    modifiedAt ? age(modifiedAt) : "-",
    withTilde(project.path),
    notes,
  ];
}

export async function list(
  directories: string[],
  flags: ProjectFlags & { dirty?: boolean; running?: boolean; names?: boolean },
): Promise<void> {
  if (flags.names)
    return printTable([...new Set((await walkProjects(flags)).projects.map(({ name }) => name))].map((name) => [name]));
  const setup = await prepare(directories, flags);
  const folders: string[] = [];
  const store = await scanAloud(setup, { onFolder: (path, entries) => hasManifest(entries) && folders.push(path) });
  const projects = projectsOf(
    [...store].map(({ repo }) => repo),
    folders,
  );
  const servers = await serversOf(projects);
  const all = await mapLimited(projects, 1, (project) =>
    overviewOf(project, project.repo && store.get(project.repo.gitDir), servers),
  );
  const shown = all.filter(
    (overview) => (!flags.dirty || isDirty(overview)) && (!flags.running || isRunning(overview)),
  );
  if (flags.json) return printJson({ schema: 1, projects: shown.map(projectJson) });
  if (shown.length === 0)
    return printTable([[`No ${all.length > 0 ? "such " : ""}projects in ${describeTargets(setup.targets)}`]]);
  printTable([["NAME", "TYPE", "BRANCH", "PORTS", "AGE", "PATH", "STATE"], ...shown.map(listRow)]);
}

export async function info(name: string, flags: ProjectFlags): Promise<void> {
  const { config, projects, project } = await walkToProject(name, flags);
  const overview = await overviewOf(
    project,
    project.repo && (await createAnalyzer(config).check(project.repo)),
    await serversOf(projects),
  );
  if (flags.json) return printJson({ schema: 1, project: projectJson(overview) });

  const { details, ports, modifiedAt, status } = overview;
  const fields: [string, (string | undefined)[]][] = [
    ["Name", [project.name + (details.name && details.name !== project.name ? ` (${details.name})` : "")]],
    ["Path", [withTilde(project.path)]],
    ["Description", [details.description]],
    ["Version", [details.version]],
    ["Ecosystem", [details.ecosystem]],
    ["Framework", [details.framework]],
    ["Package manager", [details.packageManager]],
    ["Modified", [modifiedAt ? ago(modifiedAt) : undefined]],
    ["Git", [status && branchWithCounts(overview, "ahead ", "behind "), gitState(overview)]],
    [
      "Scripts",
      details.scripts.map(
        (script) => `${script.name}${script.name === details.mainScript ? " (main)" : ""}: ${script.command}`,
      ),
    ],
    ["Ports", ports.map((use) => `${use.port}: ${describePort(use)}`)],
    ["Warnings", details.warnings],
  ];
  printTable(
    fields.flatMap(([label, values]) =>
      values.filter((value) => value !== undefined).map((value, at) => [at === 0 ? label : "", value]),
    ),
  );
}
