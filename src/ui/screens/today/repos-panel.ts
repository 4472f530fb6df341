import { readLog } from "../../../git/history/log.js";
import type { RepoStatus } from "../../../scan/repo-status.js";
import { aheadBehind, branchLabel } from "../../../scan/summary.js";
import { unpushedBranches } from "../../../scan/verdict.js";
import { mapLimited } from "../../../system/pool.js";
import { count } from "../../../text/words.js";
import type { Board } from "../../../today/board.js";
import type { GitHubState } from "../../../today/github/query.js";
import { enterSession, sessionForRepo } from "../../../today/sessions.js";
import type { Host } from "../../host.js";
import { listNote, placeholder } from "../../kit/box.js";
import { Cursor } from "../../kit/cursor.js";
import { pick } from "../../kit/dialogs.js";
import { Latest } from "../../kit/latest.js";
import { gap, joined, type Line, lineWidth, type Span, span } from "../../kit/line.js";
import { table, widest } from "../../kit/table.js";
import { openEditor, openLink } from "../../programs.js";
import { SEVERITY_MARKS } from "../../severity.js";
import { type Panel, problemLine } from "./panel.js";

const CI_MARKS = {
  failing: span("CI fail", "danger", "strong"),
  pending: span("CI …", "warning"),
  passing: span("CI ok", "good"),
};

const spaced = (parts: (Span | false | undefined)[]): Line =>
  joined(
    parts.flatMap((part) => (part ? [[part]] : [])),
    gap(1),
  );

function localCell(status: RepoStatus): Line {
  const files = status.changed + status.untracked;
  const unpushed = Math.max(0, ...unpushedBranches(status.branches).map((branch) => branch.unpushed));
  const { behind } = aheadBehind(status);
  return spaced([
    status.reasons.some(({ kind }) => kind === "no-remote") && span("no remote", "danger"),
    files > 0 && span(`~${files}`, "warning"),
    unpushed > 0 && span(`↑${unpushed}`, "danger"),
    Boolean(behind) && span(`↓${behind}`, "accent"),
  ]);
}

function gitHubCell(state: GitHubState | undefined): Line {
  if (!state) return [];
  // Of an answer in part, only a failure is certain.
  const levels = state.problem ? (["failing"] as const) : (["failing", "pending", "passing"] as const);
  const worst = levels.find((level) => state.checks.some((one) => one.state === level));
  return spaced([
    worst && CI_MARKS[worst],
    state.problem !== undefined && span("GitHub?", "warning"),
    state.open > 0 && span(`${state.open} PR`),
    state.reviews.length > 0 && span(count(state.reviews.length, "review"), "special"),
  ]);
}

/** What is wrong with a host, or else with this repo there. */
function gitHubProblem({ github }: Board, selected: RepoStatus | undefined): Line {
  const failed = github.sources.find(({ problem }) => problem !== undefined);
  if (failed) return problemLine(failed);
  const problem = selected && github.stateOf(selected.gitDir)?.problem;
  return problem ? [span(problem, "warning")] : [];
}

async function showLinks(host: Host, name: string, state: GitHubState | undefined): Promise<void> {
  if (!state) return host.activity.say(`Nothing is known of ${name} on GitHub`);
  const links = [
    ...state.checks.map(({ branch, state, url }) => ({ url, text: `CI is ${state} on ${branch}` })),
    ...state.reviews.map(({ number, title, url }) => ({ url, text: `#${number} wants your review: ${title}` })),
    ...state.pulls
      .filter(({ number }) => !state.reviews.some((review) => review.number === number))
      .map(({ number, title, url }) => ({ url, text: `#${number} ${title}` })),
  ];
  if (links.length === 0) return host.activity.say(state.problem ?? `${name} has no pull requests and no CI`);
  const link = await pick(host, `${name} on GitHub`, links, ({ text }) => [span(text)], "open");
  if (link) await openLink(host, link.url);
}

export function reposPanel(host: Host, board: Board): Panel {
  const { workspace } = host;
  const cursor = new Cursor<RepoStatus>(({ gitDir }) => gitDir, true);
  const subjects = new Map<string, string>();
  const loader = new Latest<unknown>(() => host.repaint());

  function loadSubjects(repos: RepoStatus[]): void {
    loader.want("subjects", repos.map(({ head }) => head).join(), (signal) =>
      mapLimited(repos, 2, async ({ repo, head }) => {
        if (!head || subjects.has(head)) return;
        const [commit] = await workspace.analyzer
          .read(repo, (reader) => readLog(reader, head, 1), signal)
          .catch(() => []);
        if (commit) subjects.set(head, commit.subject);
      }),
    );
  }

  const onSelected = (act: (status: RepoStatus) => Promise<void>) => () => cursor.selected && act(cursor.selected);
  return {
    move: (motion) => cursor.move(motion),
    click: (line) => void cursor.click(line),
    keys: {
      open: onSelected(async ({ path, repo }) => {
        const others = [...workspace.store].map((other) => other.path).filter((other) => other !== path);
        await enterSession(
          await sessionForRepo({ path, label: repo.label }, others, workspace.config.tmux.session),
          (work) => host.handOver(work),
        );
      }),
      links: onSelected(({ repo, gitDir }) => showLinks(host, workspace.nameOf(repo), board.github.stateOf(gitDir))),
      edit: onSelected(({ path, repo }) => openEditor(host, path, workspace.nameOf(repo))),
    },
    draw(size) {
      const { repos } = board;
      cursor.setRows(repos);

      const footer = gitHubProblem(board, cursor.selected);
      const box = { title: "Repos", note: listNote(cursor, [workspace.progress !== undefined && "scanning…"]), footer };
      if (repos.length === 0)
        return {
          ...box,
          lines: placeholder(workspace.progress ? "" : "No repos found. List yours under repos: in the config.", size),
        };
      if (!workspace.progress) loadSubjects(repos);

      const cells = repos.map((status): Line[] => [
        [SEVERITY_MARKS[status.severity], gap(1), span(workspace.nameOf(status.repo))],
        [span(branchLabel(status), "accent")],
        localCell(status),
        gitHubCell(board.github.stateOf(status.gitDir)),
        [span(subjects.get(status.head ?? "") ?? "", "muted")],
      ]);
      const shapes = [
        { least: 12 },
        { least: 6, optional: 2 },
        {},
        { optional: 1 },
        { least: 8, grows: true, optional: 3 },
      ];
      const layOut = table(
        shapes.map((shape, at) => ({
          ...shape,
          width: Math.min(
            at === 4 ? 8 : 40,
            widest(cells, (row) => lineWidth(row[at] ?? [])),
          ),
        })),
        size.width,
      );
      // Where there is no room for the column of subjects, the selected repo's goes in the border.
      const subject = subjects.get(cursor.selected?.head ?? "");
      if (footer.length === 0 && subject && size.width < 70) box.footer = [span(subject, "muted")];
      return { ...box, ...cursor.view(size.height, (_, at) => layOut(cells[at] ?? [])) };
    },
  };
}
