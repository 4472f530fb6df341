import { createInterface } from "node:readline";
import { isatty } from "node:tty";
import { hasManifest } from "../../projects/manifests.js";
import { sweep } from "../../scan/live/sweep.js";
import { Watcher } from "../../scan/live/watcher.js";
import { Workspace } from "../../scan/live/workspace.js";
import { UsageError } from "../../system/errors.js";
import { exitWithReader } from "../../system/output-reader.js";
import type { PlaceFlags } from "../definitions/shared.js";
import { printWarnings, toJson } from "../formats/output.js";
import { prepare } from "../scanning.js";
import { Feed } from "./feed.js";
import { FEED_SCHEMA, type FeedMessage } from "./messages.js";
import { textPrinter } from "./text.js";

function printAsJson(message: FeedMessage): void {
  process.stdout.write(toJson({ schema: FEED_SCHEMA, ...message }, 0));
}

function takeRequests(feed: Feed): void {
  // A job in the background is stopped if it reads from its terminal.
  if (isatty(0)) return;
  createInterface({ input: process.stdin }).on("line", (line) => {
    const request = line.trim();
    if (request === "rescan") feed.rescan();
    else if (request) printWarnings([`expected rescan on standard input, got ${request.slice(0, 60)}`]);
  });
}

/** Runs until a signal ends it, or nobody reads its output. */
export async function watch(
  directories: string[],
  flags: PlaceFlags & { json?: boolean; projects?: boolean },
): Promise<void> {
  if (flags.projects && !flags.json) throw new UsageError("--projects goes with --json only");
  const { config, targets } = await prepare(directories, flags);
  const workspace = new Workspace(config, targets, hasManifest);
  const projects = flags.projects
    ? (await import("./projects.js")).followProjects(workspace, () => feed.changed())
    : undefined;
  const reader = {
    send: flags.json ? printAsJson : textPrinter(workspace),
    isBehind: () => process.stdout.writableNeedDrain,
  };
  const feed: Feed = new Feed(workspace, reader, projects);
  new Watcher(workspace);
  exitWithReader();
  takeRequests(feed);
  await feed.rescan();
  await sweep(workspace);
}
