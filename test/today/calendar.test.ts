import { expect, test } from "vitest";
import { meetingsIn } from "../../src/today/calendar/ics.js";
import { sandbox } from "../support/sandbox.js";

const calendar = (...events) =>
  [
    "BEGIN:VCALENDAR",
    "VERSION:2.0",
    ...events.flatMap((lines) => ["BEGIN:VEVENT", ...lines, "END:VEVENT"]),
    "END:VCALENDAR",
    "",
  ].join("\r\n");
const WEEK = { from: Date.parse("2026-03-26T00:00Z"), to: Date.parse("2026-04-02T00:00Z") };
const starts = (text) =>
  meetingsIn(text, WEEK)
    .meetings.map(({ title, start }) => `${new Date(start).toISOString().slice(5, 16)} ${title}`)
    .sort();

test("a series keeps its local time across a change of clocks, with its exceptions", () => {
  const berlin = (name, day, time = "0900") => `${name};TZID=Europe/Berlin:2026${day}T${time}00`;
  const text = calendar(
    [
      "UID:1",
      "SUMMARY:standup",
      berlin("DTSTART", "0101"),
      "DURATION:PT15M",
      "RRULE:FREQ=WEEKLY;BYDAY=MO,TU,WE,TH,FR",
      "EXDATE:20260326T080000Z",
    ],
    ["UID:1", "SUMMARY:moved", berlin("RECURRENCE-ID", "0331"), berlin("DTSTART", "0331", "1400")],
    ["UID:1", "SUMMARY:off", berlin("RECURRENCE-ID", "0401"), berlin("DTSTART", "0401"), "STATUS:CANCELLED"],
    ["UID:1", "SUMMARY:brought forward", berlin("RECURRENCE-ID", "0601"), berlin("DTSTART", "0328")],
    ["UID:2", "SUMMARY:holiday", "DTSTART;VALUE=DATE:20260327"],
    ["UID:3", "SUMMARY:cancelled", "DTSTART:20260327T100000Z", "STATUS:CANCELLED"],
    ["UID:4", "SUMMARY:ended", "DTSTART:20260320T100000Z", "RRULE:FREQ=DAILY;COUNT=3"],
  );
  expect(starts(text)).toEqual([
    "03-27T08:00 standup",
    "03-28T08:00 brought forward",
    "03-30T07:00 standup",
    "03-31T12:00 moved",
  ]);
});

test("what calendars hold in practice is read, and a broken event spoils no other", () => {
  const text = calendar(
    ["SUMMARY:extra", "DTSTART:20260327T100000Z ", "RDATE;VALUE=PERIOD:20260328T100000Z/PT1H"],
    [
      "SUMMARY:until",
      "DTSTART;TZID=/mozilla.org/20070129_1/Europe/Berlin:20260325T120000",
      "RRULE:FREQ=DAILY;UNTIL=20260326",
    ],
    ["SUMMARY:all day", "DTSTART:20260327"],
    ["SUMMARY:broken", "DTSTART:20260327T100000Z", "a line that was not folded"],
  );
  expect(starts(text)).toEqual(["03-26T11:00 until", "03-27T10:00 extra", "03-28T10:00 extra"]);
  expect(meetingsIn(text, WEEK).warnings).toEqual([expect.stringContaining("an event was left out")]);
});

test("a zone that the file defines is used, and one that nothing defines is a warning", () => {
  const zone =
    "BEGIN:VTIMEZONE\r\nTZID:Office\r\nBEGIN:STANDARD\r\nDTSTART:19700101T000000\r\nTZOFFSETFROM:+0530\r\nTZOFFSETTO:+0530\r\nEND:STANDARD\r\nEND:VTIMEZONE\r\n";
  const text = calendar(["SUMMARY:a", "DTSTART;TZID=Office:20260327T100000"]);
  expect(starts(text.replace("BEGIN:VEVENT", `${zone}$&`))).toEqual(["03-27T04:30 a"]);
  expect(meetingsIn(text, WEEK).warnings).toEqual([expect.stringContaining("Office is unknown")]);
});

test("signals has the meetings within the lookahead from a folder, and a broken file spoils no other", () => {
  const box = sandbox();
  const at = (minutes) => `DTSTART:${new Date(Date.now() + minutes * 60_000).toISOString().replace(/[-:]|\.\d+/g, "")}`;
  const folder = box
    .repo("../cal")
    .write(
      "work/a.ICS",
      Buffer.from(
        `\ufeff${calendar(["SUMMARY:Review\\, final", at(10), "LOCATION:https://meet.example/x"])}`,
        "utf16le",
      ),
    );
  folder
    .write("work/b.ics", calendar(["SUMMARY:later", at(40)]))
    .write("broken.ics", "nonsense")
    .write("work/color", "#fff");
  box.config("calendar: {ics: ~/cal}");
  const { signals, warnings } = JSON.parse(box.run(["signals", "--json"]).stdout);
  expect(signals).toMatchObject([
    {
      kind: "meeting",
      text: expect.stringMatching(/^Review, final in \d+m$/),
      items: [{ url: "https://meet.example/x" }],
    },
  ]);
  expect(warnings).toEqual([expect.stringContaining("broken.ics")]);
});
