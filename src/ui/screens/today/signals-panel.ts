import type { SignalKind } from "../../../config/sections/today.js";
import type { Board } from "../../../today/board.js";
import type { Meeting } from "../../../today/calendar/meeting.js";
import { enterSession } from "../../../today/sessions.js";
import type { Signal, SignalItem } from "../../../today/signals.js";
import type { Host } from "../../host.js";
import { listNote, placeholder } from "../../kit/box.js";
import { Cursor } from "../../kit/cursor.js";
import { pick, showText } from "../../kit/dialogs.js";
import { gap, type Line, type Span, span } from "../../kit/line.js";
import { openLink } from "../../programs.js";
import { type Panel, problemLine } from "./panel.js";

const MARKS: Record<SignalKind, Span> = {
  meeting: span("@", "special", "strong"),
  ci: span("x", "danger", "strong"),
  unpushed: span("↑", "danger"),
  behind: span("↓", "accent"),
  idle: span("z", "muted"),
  dirty: span("~", "warning"),
  error: span("!", "danger", "strong"),
};

const clock = (time: number): string => new Date(time).toTimeString().slice(0, 5);

const dayOf = (time: number): string =>
  new Date(time).toDateString() === new Date().toDateString() ? "" : new Date(time).toDateString().slice(0, 4);

function openMeeting(host: Host, { title, start, end, location, url }: Meeting): Promise<void> {
  if (url) return openLink(host, url);
  return showText(host, {
    title: "Meeting",
    body: [
      [span(title, "strong")],
      [span(`${clock(start)} to ${clock(end)}`)],
      ...(location ? [[span(location)]] : []),
    ],
  });
}

function goTo(host: Host, { target }: SignalItem): Promise<void> {
  if ("meeting" in target) return openMeeting(host, target.meeting);
  if ("session" in target) return enterSession(target.session, (work) => host.handOver(work));
  return target.url ? openLink(host, target.url) : host.show("triage", target.gitDir);
}

function calendarLine({ calendar }: Board): Line {
  const [warning] = calendar.value?.warnings ?? [];
  if (calendar.problem || warning)
    return warning && !calendar.problem ? [span(warning, "warning")] : problemLine(calendar);
  const next = calendar.value?.meetings.find(({ start }) => start > Date.now());
  return next ? [span(`next: ${dayOf(next.start)}${clock(next.start)} ${next.title}`, "muted")] : [];
}

export function signalsPanel(host: Host, board: Board): Panel {
  const cursor = new Cursor<Signal>(({ kind, items }) => `${kind} ${items.length > 1 ? "" : items[0]?.name}`, true);

  return {
    move: (motion) => cursor.move(motion),
    click: (line) => void cursor.click(line),
    keys: {
      async open() {
        const items = cursor.selected?.items ?? [];
        const item =
          items.length > 1 ? await pick(host, "Go to which?", items, ({ text }) => [span(text)], "go") : items[0];
        if (item) await goTo(host, item);
      },
    },
    draw(size) {
      cursor.setRows(board.signals);

      const box = { title: "Signals", note: listNote(cursor), footer: calendarLine(board) };
      if (cursor.rows.length === 0)
        return { ...box, lines: placeholder(host.workspace.progress ? "" : "Nothing needs attention.", size) };
      return { ...box, ...cursor.view(size.height, ({ kind, text }) => [MARKS[kind], gap(1), span(text)]) };
    },
  };
}
