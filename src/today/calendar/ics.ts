import ICAL from "ical.js";
import { messageOf } from "../../system/errors.js";
import type { Agenda, Meeting, Span } from "./meeting.js";
import { registerZones } from "./zones.js";

/** An hourly event that began eleven years ago. */
const MAX_OCCURRENCES = 100_000;

const EVENT = /^BEGIN:VEVENT$[\s\S]*?^END:VEVENT$/gim;

const instant = (time: ICAL.Time): number => time.toJSDate().getTime();

function meetingOf(event: ICAL.Event, start: ICAL.Time, end: ICAL.Time): Meeting[] {
  const field = (name: string): string | undefined =>
    event.component.getFirstPropertyValue(name)?.toString() || undefined;
  if (start.isDate || field("status")?.toUpperCase() === "CANCELLED") return [];
  const links =
    ["location", "conference", "x-google-conference", "url", "description"]
      .map(field)
      .join(" ")
      .match(/https?:\/\/[^\s<>"]*[^\s<>".,;)]/g) ?? [];
  const url = links.find((link) => /\/\/[^/]*(zoom|meet|teams|webex|whereby)/.test(link)) ?? links[0];
  return [
    {
      title: event.summary || "(no title)",
      start: instant(start),
      end: instant(end),
      location: field("location"),
      url,
    },
  ];
}

/** The occurrences of one series up to `to`. An exception stands on its own, as it may have moved in from any date. */
function occurrences(components: ICAL.Component[], { from, to }: Span): Meeting[] {
  const exceptions = components
    .filter((one) => one.hasProperty("recurrence-id"))
    .map((one) => new ICAL.Event(one, { exceptions: [] }));
  const replaced = new Set(exceptions.map(({ recurrenceId }) => instant(recurrenceId)));
  const meetings = exceptions.flatMap((event) => meetingOf(event, event.startDate, event.endDate));
  for (const component of components.filter((one) => !one.hasProperty("recurrence-id"))) {
    const event = new ICAL.Event(component, { exceptions });
    if (event.startDate.isDate) continue;
    const length = instant(event.endDate) - instant(event.startDate);
    const isShifted = exceptions.some((exception) => exception.modifiesFuture());
    const starts = event.iterator();
    for (let seen = 0, start = starts.next(); start && instant(start) <= to; start = starts.next()) {
      if (++seen > MAX_OCCURRENCES) throw new Error(`"${event.summary}" repeats more than ${MAX_OCCURRENCES} times`);
      if (replaced.has(instant(start)) || (!isShifted && instant(start) + length < from)) continue;
      const { item, startDate, endDate } = event.getOccurrenceDetails(start);
      meetings.push(...meetingOf(item, startDate, endDate));
    }
  }
  return meetings;
}

/** Rewrites what calendars hold in practice, and the library refuses or misreads. */
function mend(text: string): string {
  return (
    text
      .replace(/\r?\n[ \t]/g, "")
      .replace(/[ \t\r]+$/gm, "")
      .replace(/^(DTSTART|DTEND):(\d{8})$/gim, "$1;VALUE=DATE:$2")
      .replace(/^(RRULE:.*UNTIL=\d{8})(?=;|$)/gim, "$1T235959")
      .replace(
        /^RDATE(.*);VALUE=PERIOD(.*):(.*)$/gim,
        (_, before, after, periods) => `RDATE${before}${after}:${periods.replace(/\/[^,]*/g, "")}`,
      )
      // The library leaves out the first occurrence of an event that has extra dates and no rule.
      .replace(EVENT, (event) =>
        /^RDATE/im.test(event) && !/^RRULE/im.test(event) ? event.replace(/^DTSTART(.*)$/im, "$&\nRDATE$1") : event,
      )
      .trim()
  );
}

function parseWhatCanBe(text: string, warnings: string[]): ReturnType<typeof ICAL.parse> {
  try {
    return ICAL.parse(text);
  } catch {
    const keepIfSound = (event: string): string => {
      try {
        ICAL.parse(event);
        return event;
      } catch (error) {
        warnings.push(`an event was left out: ${messageOf(error)}`);
        return "";
      }
    };
    return ICAL.parse(text.replace(EVENT, keepIfSound));
  }
}

/** The meetings of an iCalendar file that touch the span. A broken event is a warning, and spoils no other. */
export function meetingsIn(text: string, span: Span): Agenda {
  if (!/^\s*BEGIN:VCALENDAR/i.test(text)) throw new Error("it does not start with BEGIN:VCALENDAR");
  const agenda: Agenda = { meetings: [], warnings: [] };
  const parsed = parseWhatCanBe(mend(text), agenda.warnings);
  for (const calendar of (typeof parsed[0] === "string" ? [parsed] : parsed).map(
    (data: []) => new ICAL.Component(data),
  )) {
    for (const zone of registerZones(calendar))
      agenda.warnings.push(`the time zone ${zone} is unknown, so local time is assumed`);
    const series = new Map<unknown, ICAL.Component[]>();
    for (const event of calendar.getAllSubcomponents("vevent")) {
      const uid = event.getFirstPropertyValue("uid") ?? event;
      series.set(uid, [...(series.get(uid) ?? []), event]);
    }
    for (const components of series.values()) {
      try {
        agenda.meetings.push(
          ...occurrences(components, span).filter(({ start, end }) => start <= span.to && end >= span.from),
        );
      } catch (error) {
        agenda.warnings.push(`an event was left out: ${messageOf(error)}`);
      }
    }
  }
  return agenda;
}
