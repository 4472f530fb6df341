import { execa } from "execa";
import { findProgram } from "../../system/programs.js";
import type { Agenda, Span } from "./meeting.js";

const SCRIPT = `function run([from, to]) {
  const within = { _and: [{ endDate: { _greaterThan: new Date(Number(from)) } }, { startDate: { _lessThan: new Date(Number(to)) } }] };
  const events = Application("Calendar").calendars().flatMap((calendar) => calendar.events.whose(within)());
  return JSON.stringify(events.filter((event) => !event.alldayEvent() && event.status() !== "cancelled").map((event) => ({
    title: event.summary(), start: event.startDate().getTime(), end: event.endDate().getTime(), location: event.location() || undefined,
  })));
}`;

export async function askCalendarApp({ from, to }: Span, signal: AbortSignal): Promise<Agenda> {
  const program = findProgram("osascript");
  if (!program) throw new Error("Calendar.app: osascript is not on PATH; calendar.macos works on macOS only");
  const args = ["-l", "JavaScript", "-e", SCRIPT, `${from}`, `${to}`];
  const { stdout, stderr, failed } = await execa(program, args, { cancelSignal: signal, reject: false });
  if (failed) throw new Error(`Calendar.app: ${stderr.split("\n")[0] || "osascript failed"}`);
  return { meetings: JSON.parse(stdout), warnings: [] };
}
