import * as vscode from "vscode";
import { headlineOf } from "../cli/views/headline.js";
import { addressOf, type Picture, runningPorts } from "../cli/views/picture.js";
import type { FeedProject } from "../cli/watch/messages.js";
import { withTilde } from "../system/paths.js";
import { marksOf, projectsByName } from "./rows/projects.js";
import type { Place } from "./rows/row.js";
import { withoutIcons } from "./text.js";

interface Option<Value> {
  label: string;
  description: string;
  value: Value;
}

async function pick<Value>(placeHolder: string, options: Promise<Option<Value>[]>): Promise<Value | undefined> {
  const items = options.then((all) =>
    all.map(({ label, description, value }) => ({
      label: withoutIcons(label),
      description: withoutIcons(description),
      value,
    })),
  );
  return (await vscode.window.showQuickPick(items, { placeHolder, matchOnDescription: true }))?.value;
}

/** It opens at once, and fills when the scan has come that far. */
export function pickProject(scan: Promise<Picture>, fits = (_: FeedProject) => true): Promise<Place | undefined> {
  const options = scan.then((picture) => {
    if (picture.state !== "scanned") throw new Error(headlineOf(picture).sentence);
    const places = projectsByName(picture).filter(({ project }) => fits(project));
    if (places.length === 0) throw new Error("There is no project to choose. The dirtygit view shows what was found.");
    return places.map((place) => ({
      label: place.name,
      description: [withTilde(place.path), ...marksOf(place.project)].join("  "),
      value: place,
    }));
  });
  return pick("Project", options);
}

export function pickScript({ scripts, mainScript }: FeedProject): Promise<string | undefined> {
  const mainFirst = scripts.toSorted((a, b) => Number(b.name === mainScript) - Number(a.name === mainScript));
  const options = mainFirst.map(({ name, command }) => ({ label: name, description: command, value: name }));
  return pick("Script to run", Promise.resolve(options));
}

export async function pickPort(project: FeedProject): Promise<number | undefined> {
  const ports = runningPorts(project);
  if (ports.length < 2) return ports[0];
  const options = ports.map((port) => ({ label: addressOf(port), description: "", value: port }));
  return pick("Server to open", Promise.resolve(options));
}
