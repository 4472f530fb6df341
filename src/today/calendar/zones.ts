import ICAL from "ical.js";

/** A zone that a file names without defining it, answered from the system's own rules. */
class SystemZone extends ICAL.Timezone {
  readonly #format: Intl.DateTimeFormat;

  constructor(tzid: string) {
    super({ tzid });
    // Some programs put their own name and a version before the zone's.
    this.#format = new Intl.DateTimeFormat("en", {
      timeZone: tzid.replace(/^\/[^/]+\/[\d_]+\//, ""),
      timeZoneName: "longOffset",
    });
  }

  #offsetAt(instant: number): number {
    const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d+):(\d+)/.exec(this.#format.format(instant)) ?? [];
    return (sign === "-" ? -1 : 1) * (Number(hours) * 3600 + Number(minutes) * 60);
  }

  /** A time that a change of clocks skips or repeats takes the offset from before the change, as RFC 5545 asks. */
  override utcOffset({ year, month, day, hour, minute, second }: ICAL.Time): number {
    const wall = Date.UTC(year, month - 1, day, hour, minute, second);
    const [before, after] = [this.#offsetAt(wall - 86_400_000), this.#offsetAt(wall + 86_400_000)];
    return (
      [before, after].find((offset) => before === after || this.#offsetAt(wall - offset * 1000) === offset) ?? before
    );
  }
}

/** Makes every zone that the calendar names usable, and returns the names that nothing defines. */
export function registerZones(calendar: ICAL.Component): string[] {
  const properties = calendar.getAllSubcomponents("vevent").flatMap((event) => event.getAllProperties());
  const named = new Set(properties.flatMap((property) => property.getParameter("tzid") ?? []));
  return [...named].filter((tzid) => {
    if (calendar.getTimeZoneByID(tzid) || ICAL.TimezoneService.has(tzid)) return false;
    try {
      ICAL.TimezoneService.register(new SystemZone(tzid));
      return false;
    } catch {
      return true;
    }
  });
}
