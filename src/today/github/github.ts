import { execa } from "execa";
import { findProgram } from "../../system/programs.js";
import { BackOff, NotSetUp } from "../source.js";
import { buildQuery, type GitHubRepo } from "./query.js";

export interface PullRequest {
  number: number;
  title: string;
  url: string;
}

export interface Checks {
  branch: string;
  state: "passing" | "failing" | "pending";
  url: string;
}

export type GitHubState =
  | { problem: string }
  | { problem?: undefined; open: number; pulls: PullRequest[]; reviews: PullRequest[]; checks: Checks[] };

type RefNode = { name: string; target?: { url?: string; statusCheckRollup?: { state: string } | null } | null } | null;
type RepoNode = {
  nameWithOwner: string;
  url: string;
  defaultBranchRef: RefNode;
  ref?: RefNode;
  pullRequests: { totalCount: number; nodes: (PullRequest | null)[] | null };
};
type ReviewNode = PullRequest & { repository?: { nameWithOwner: string } };

interface Reply {
  data?: ({ reviews?: { nodes: (ReviewNode | null)[] | null } | null } & Record<`r${number}`, RepoNode | null>) | null;
  errors?: { type?: string; message: string; path?: unknown[] }[];
  message?: string;
}

const STATES: Record<string, Checks["state"]> = {
  SUCCESS: "passing",
  FAILURE: "failing",
  ERROR: "failing",
  PENDING: "pending",
  EXPECTED: "pending",
};
const BATCH = 25;
const LOGGED_OUT = "GitHub: run gh auth login to see pull requests and CI";

function parseBody(body: string): Reply {
  try {
    return JSON.parse(body) ?? {};
  } catch {
    return {};
  }
}

/** GitHub says how long to wait, in one of two headers. Without either it asks for at least a minute. */
function backOff(headers: string): BackOff {
  const header = (name: string): number =>
    Number(new RegExp(`^${name}: (\\d+)`, "im").exec(headers)?.[1] ?? Number.NaN);
  const reset = header("x-ratelimit-remaining") > 0 ? Number.NaN : header("x-ratelimit-reset") * 1000 - Date.now();
  const until = Date.now() + Math.min(3_600_000, Math.max(60_000, header("retry-after") * 1000 || reset || 300_000));
  return new BackOff(`GitHub: rate limit reached; waiting until ${new Date(until).toTimeString().slice(0, 5)}`, until);
}

async function request(repos: GitHubRepo[], signal: AbortSignal): Promise<Reply> {
  const gh = findProgram("gh");
  if (!gh) throw new NotSetUp("GitHub: install gh to see pull requests and CI");
  const env = {
    GH_PROMPT_DISABLED: "1",
    GH_NO_UPDATE_NOTIFIER: "1",
    NO_COLOR: "1",
    CLICOLOR_FORCE: "0",
    GH_FORCE_TTY: "",
    GH_DEBUG: "",
  };
  const args = ["api", "graphql", "--hostname", "github.com", "--include", "--input", "-"];
  const {
    stdout = "",
    stderr = "",
    exitCode,
  } = await execa(gh, args, {
    input: JSON.stringify(buildQuery(repos)),
    env,
    cwd: "/",
    cancelSignal: signal,
    reject: false,
  });
  const [, headers = "", body = ""] = /^(.*?)\r?\n\r?\n(.*)$/s.exec(stdout) ?? [];
  const reply = parseBody(body);
  const status = /^HTTP\S* (\d+)/.exec(headers)?.[1];
  const isLimited =
    reply.errors?.some(({ type }) => type?.startsWith("RATE_LIMIT")) || /rate limit/i.test(reply.message ?? "");
  if (status === "429" || isLimited) throw backOff(headers);
  if (reply.data) return reply;
  if (exitCode === 4 || status === "401" || /gh auth login|GH_TOKEN/.test(stderr)) throw new NotSetUp(LOGGED_OUT);
  if (!status && /error connecting|dial |no such host|connection (refused|reset)|timeout|EOF/.test(stderr))
    throw new Error("GitHub: cannot be reached; are you offline?");
  throw new Error(
    `GitHub: ${reply.errors?.[0]?.message ?? reply.message ?? (Number(status) >= 400 ? `it answered with HTTP ${status}` : stderr.split("\n")[0] || "gh gave no answer")}`,
  );
}

function stateOf({ data, errors }: Reply, { owner, name, remotes }: GitHubRepo, at: number): GitHubState {
  const node = data?.[`r${at}`];
  if (!node) {
    const error = errors?.find(({ path }) => path?.[0] === `r${at}`);
    return {
      problem:
        !error || error.type === "NOT_FOUND" ? `${owner}/${name} is gone from GitHub, or private` : error.message,
    };
  }
  const refs = [node.ref, ...(node.ref?.name === node.defaultBranchRef?.name ? [] : [node.defaultBranchRef])];
  return {
    open: node.pullRequests.totalCount,
    pulls: node.pullRequests.nodes?.filter((pull) => pull !== null) ?? [],
    reviews:
      data?.reviews?.nodes?.filter((pull): pull is ReviewNode =>
        [node.nameWithOwner, ...remotes].some(
          (own) => own.toLowerCase() === pull?.repository?.nameWithOwner.toLowerCase(),
        ),
      ) ?? [],
    checks: refs.flatMap((ref) => {
      const state = STATES[ref?.target?.statusCheckRollup?.state ?? ""];
      return ref && state ? [{ branch: ref.name, state, url: ref.target?.url ?? node.url }] : [];
    }),
  };
}

/** By git dir. One repo that cannot be read spoils no other. */
export async function readGitHub(repos: GitHubRepo[], signal: AbortSignal): Promise<Map<string, GitHubState>> {
  const states = new Map<string, GitHubState>();
  for (let start = 0; start < repos.length; start += BATCH) {
    const batch = repos.slice(start, start + BATCH);
    const reply = await request(batch, signal);
    for (const [at, repo] of batch.entries()) states.set(repo.gitDir, stateOf(reply, repo, at));
  }
  return states;
}
