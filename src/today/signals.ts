import type { ReasonKind } from "../config/reason-kinds.js";
import type { Config } from "../config/schema.js";
import { SIGNAL_KINDS, type SignalKind } from "../config/sections/today.js";
import type { RepoStatus } from "../scan/repo-status.js";
import { age, some } from "../text/words.js";
import type { Meeting } from "./calendar/meeting.js";
import type { GitHubState } from "./github/query.js";
import type { Session } from "./sessions.js";

/** One thing that needs attention, and where it is. */
export interface SignalItem {
  name: string;
  text: string;
  target: { path: string; gitDir: string; url?: string } | { session: string } | { meeting: Meeting };
}

/** A line of the list: one item, or many of a kind. */
export interface Signal {
  kind: SignalKind;
  text: string;
  items: SignalItem[];
}

export interface Facts {
  now: number;
  repos: { name: string; status: RepoStatus; github?: GitHubState }[];
  sessions: Session[];
  meetings: Meeting[];
}

const COLLAPSE_FROM = 3;
/** A meeting stays on the list this long after it began, for those who are late. */
const LATE_MS = 5 * 60_000;

const MANY: Record<Exclude<SignalKind, "meeting">, string> = {
  ci: "branches fail CI",
  unpushed: "repos have unpushed commits",
  behind: "repos are behind their remote",
  idle: "sessions are idle",
  dirty: "repos are dirty",
  error: "repos cannot be read",
};

function itemsByKind(
  { now, repos, sessions, meetings }: Facts,
  { lookahead, stale }: Config["signals"],
): Record<SignalKind, SignalItem[]> {
  const shown = repos
    .filter(({ status }) => !status.hidden && !status.snoozed)
    .sort((a, b) => b.status.touchedAt - a.status.touchedAt);
  const withReasons = (...kinds: ReasonKind[]): SignalItem[] =>
    shown.flatMap(({ name, status: { reasons, path, gitDir } }) => {
      const briefs = reasons.filter(({ kind, ignored }) => kinds.includes(kind) && !ignored).map(({ brief }) => brief);
      return briefs.length > 0 ? [{ name, text: `${name}: ${briefs.join(", ")}`, target: { path, gitDir } }] : [];
    });
  const when = (start: number): string => (start > now ? `in ${Math.ceil((start - now) / 60_000)}m` : "has started");
  return {
    meeting: meetings
      .filter(({ start, end }) => start - now <= lookahead && now - start < LATE_MS && (end > now || end === start))
      .map((meeting) => ({
        name: meeting.title,
        text: `${meeting.title} ${when(meeting.start)}`,
        target: { meeting },
      })),
    ci: shown.flatMap(({ name, github, status: { path, gitDir } }) =>
      (github?.checks ?? [])
        .filter(({ state }) => state === "failing")
        .map(({ branch, url }) => ({
          name,
          text: `${name}: CI is failing on ${branch}`,
          target: { path, gitDir, url },
        })),
    ),
    unpushed: withReasons("unpushed", "no-remote", "detached"),
    behind: shown.flatMap(({ name, status: { branches, reasons, path, gitDir } }) => {
      // A branch that has diverged is behind too, though its verdict is about what it has not pushed.
      const incoming = Math.max(
        0,
        ...(branches.find(({ current }) => current)?.remotes.map((there) => there.incoming) ?? []),
      );
      const isIgnored = reasons.some(({ kind, ignored }) => kind === "behind" && ignored);
      return incoming > 0 && !isIgnored
        ? [{ name, text: `${name}: ${incoming} behind`, target: { path, gitDir } }]
        : [];
    }),
    idle: sessions
      .filter(({ activeAt }) => now - activeAt > stale)
      .sort((a, b) => a.activeAt - b.activeAt)
      .map(({ id, name, activeAt }) => ({
        name,
        text: `session ${name} is idle${age(activeAt, now) === "now" ? "" : ` for ${age(activeAt, now)}`}`,
        target: { session: id },
      })),
    dirty: withReasons("in-progress", "uncommitted", "untracked", "stash"),
    error: withReasons("error"),
  };
}

/** Most urgent first. Meetings never collapse: each has its own time. */
export function rankSignals(facts: Facts, settings: Config["signals"]): Signal[] {
  const byKind = itemsByKind(facts, settings);
  return SIGNAL_KINDS.filter((kind) => !settings.ignore.includes(kind)).flatMap((kind) => {
    const items = byKind[kind];
    if (items.length < COLLAPSE_FROM || kind === "meeting")
      return items.map((item) => ({ kind, text: item.text, items: [item] }));
    const names = items.map(({ name }) => name);
    return [{ kind, text: `${items.length} ${MANY[kind]}: ${some(names, ", ", 3)}`, items }];
  });
}
