import { Catalog } from "../../projects/catalog.js";
import { isDirty, isRunning, type Overview } from "../../projects/overview.js";
import type { Workspace } from "../../scan/live/workspace.js";
import type { ProjectSource } from "./feed.js";
import type { FeedProject } from "./messages.js";

const POLL_MS = 2000;

function feedProject(overview: Overview): FeedProject {
  const { project, details, ports } = overview;
  return {
    name: project.name,
    path: project.path,
    gitDir: project.repo?.gitDir ?? null,
    kind: details.framework ?? details.ecosystem ?? null,
    dirty: isDirty(overview),
    running: isRunning(overview),
    scripts: details.scripts.map(({ name, command, source }) => ({ name, command, source })),
    mainScript: details.mainScript ?? null,
    ports,
    warnings: details.warnings,
  };
}

/** The catalog is never opened, since an open one also scores every project. */
export function followProjects(workspace: Workspace, onChange: () => void): ProjectSource {
  const warnings: string[] = [];
  const catalog = new Catalog(workspace, { onChange, onWarning: (warning) => warnings.push(warning) });
  let isOutdated = false;
  workspace.subscribe(() => {
    isOutdated = true;
  });

  async function poll(): Promise<void> {
    if (isOutdated && !workspace.progress) {
      isOutdated = false;
      await catalog.readFiles();
    }
    await catalog.pollPorts();
    setTimeout(poll, POLL_MS);
  }
  setTimeout(poll, POLL_MS);

  return {
    warnings,
    list: () => catalog.entries.map(feedProject),
    async read() {
      catalog.reread();
      await Promise.all([catalog.readFiles(), catalog.pollPorts()]);
    },
  };
}
