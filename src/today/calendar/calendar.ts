import { once } from "node:events";
import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import type { Config } from "../../config/schema.js";
import { causeOf } from "../../system/errors.js";
import { withTilde } from "../../system/paths.js";
import { NotSetUp } from "../source.js";
import { askCalendarApp } from "./macos.js";
import type { Agenda, Span } from "./meeting.js";

const HOUR = 3_600_000;
const MAX_DEPTH = 3;

/** The files at or under a path, each with a stamp that changes when it does. */
async function icsFiles(path: string, depth = 0): Promise<{ file: string; stamp: string }[]> {
  const stats = await stat(path).catch((error) => (depth === 0 ? Promise.reject(error) : undefined));
  if (!stats?.isDirectory())
    return stats && (depth === 0 || /\.ics$/i.test(path))
      ? [{ file: path, stamp: `${stats.mtimeMs} ${stats.size}` }]
      : [];
  const names = depth < MAX_DEPTH ? (await readdir(path)).filter((name) => !name.startsWith(".")) : [];
  return (await Promise.all(names.map((name) => icsFiles(join(path, name), depth + 1)))).flat();
}

async function parseInWorker(files: string[], span: Span, signal: AbortSignal): Promise<Agenda[]> {
  if (files.length === 0) return [];
  const worker = new Worker(join(import.meta.dirname, "calendar-worker.cjs"), { workerData: { files, span } });
  const [agendas] = await once(worker, "message", { signal }).finally(() => worker.terminate());
  return agendas;
}

/** Returns a function that reads the meetings of the next day or more. Files are parsed again only if they change. */
export function calendarReader({ calendar, signals }: Config): (signal: AbortSignal) => Promise<Agenda> {
  let parsed: { key: string; agendas: Agenda[] } | undefined;
  return async (signal) => {
    if (calendar.ics.length === 0 && !calendar.macos) throw new NotSetUp("Meetings: set calendar.ics in the config");
    const from = Math.floor(Date.now() / HOUR) * HOUR;
    const span = { from, to: from + 25 * HOUR + signals.lookahead };
    const warnings: string[] = [];
    const listFiles = (path: string) =>
      icsFiles(path).catch((error) => {
        warnings.push(`cannot read ${withTilde(path)}: ${causeOf(error)}`);
        return [];
      });
    const files = (await Promise.all(calendar.ics.map(listFiles))).flat();
    const key = JSON.stringify([from, files]);
    if (parsed?.key !== key)
      parsed = {
        key,
        agendas: await parseInWorker(
          files.map(({ file }) => file),
          span,
          signal,
        ),
      };
    const agendas = [...parsed.agendas, ...(calendar.macos ? [await askCalendarApp(span, signal)] : [])];
    // An invitation is often in two calendars.
    const meetings = new Map(
      agendas.flatMap((agenda) => agenda.meetings).map((meeting) => [`${meeting.start} ${meeting.title}`, meeting]),
    );
    return {
      meetings: [...meetings.values()].sort((a, b) => a.start - b.start),
      warnings: [...warnings, ...agendas.flatMap((agenda) => agenda.warnings)],
    };
  };
}
