import { branchWithCounts, gitState, isDirty, isRunning, type Overview, typeOf } from "../../projects/overview.js";
import { describePort } from "../../projects/ports/usage.js";
import { aheadBehind } from "../../scan/summary.js";
import { withTilde } from "../../system/paths.js";
import { age, ago } from "../../text/words.js";

export function projectJson(overview: Overview): object {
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

export const LIST_HEADS = ["NAME", "TYPE", "BRANCH", "PORTS", "AGE", "PATH", "STATE"];

export function listRow(overview: Overview): string[] {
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

/** A label and a value each. A field with several values has its label once. */
export function infoRows(overview: Overview): string[][] {
  const { project, details, ports, modifiedAt, status } = overview;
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
  return fields.flatMap(([label, values]) =>
    values.filter((value) => value !== undefined).map((value, at) => [at === 0 ? label : "", value]),
  );
}
