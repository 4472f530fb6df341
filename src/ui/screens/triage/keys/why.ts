import { whyKept } from "../../../../actions/undo/repo.js";
import { SEVERITY_OF } from "../../../../config/reason-kinds.js";
import { describeInventory, readInventory } from "../../../../scan/inventory.js";
import type { RepoStatus } from "../../../../scan/repo-status.js";
import { messageOf } from "../../../../system/errors.js";
import { withTilde } from "../../../../system/paths.js";
import { showText } from "../../../kit/dialogs.js";
import { fit, gap, type Line, span } from "../../../kit/line.js";
import { SEVERITY_MARKS } from "../../../severity.js";
import type { RepoKey } from "./repo-key.js";

const INDENT = 19;

function whyLines({ path, gitDir, repo, reasons, hidden, stale }: RepoStatus): Line[] {
  const reasonLines = reasons.map(
    ({ kind, message, ignored }): Line => [
      ...fit([SEVERITY_MARKS[ignored ? "clean" : SEVERITY_OF[kind]], gap(1), span(kind, "strong")], INDENT),
      span(message),
      ...(ignored ? [span(" (under reasons.ignore)", "muted")] : []),
    ],
  );
  return [
    [span(withTilde(path) + (repo.separate ? `, git dir ${withTilde(gitDir)}` : ""), "muted")],
    [],
    ...(reasons.length > 0
      ? reasonLines
      : [[span("Clean: no change, stash or commit here is missing from the remotes.")]]),
    ...(stale ? [[], [span("The other reasons are from the last check that worked.", "warning")]] : []),
    ...(hidden ? [[], [span("It is not listed, because its git config says to ignore it.", "warning")]] : []),
  ];
}

export const showWhy: RepoKey = (host, { status }) => {
  const { store, config } = host.workspace;
  const withVerdict = (verdict: string[]): Line[] => [
    ...whyLines(status),
    [],
    [span("If you deleted it", "strong")],
    ...verdict.map((text) => [span(text)]),
  ];
  const kept = whyKept(status.repo, [...store]);
  const content = {
    title: `Why ${host.workspace.nameOf(status.repo)}`,
    body: withVerdict([kept ? `D refuses to: ${kept}.` : "Checking…"]),
    hang: 4,
  };
  if (!kept) {
    readInventory(status.repo, [...store], config)
      .then(describeInventory, (error) => [messageOf(error)])
      .then((verdict) => {
        content.body = withVerdict(verdict);
        host.repaint();
      });
  }
  return showText(host, content, ["w"]);
};
