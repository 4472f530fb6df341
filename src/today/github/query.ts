import type { RepoStatus } from "../../scan/repo-status.js";

export interface GitHubRepo {
  gitDir: string;
  owner: string;
  name: string;
  /** "owner/name" for each of its remotes on GitHub: in a fork, reviews are asked for upstream. */
  remotes: string[];
  /** The checked-out branch, by its name on GitHub. */
  branch?: string;
}

// `github.com-work` is the usual way to name an ssh alias for a second account.
const GITHUB_URL =
  /^(?:(?:https?|git|ssh|git\+ssh):\/\/(?:[^/]*@)?(?:www\.|ssh\.)?github\.com(?:-[\w-]+)?(?::\d+)?\/|(?:[^@/:]+@)?github\.com(?:-[\w-]+)?:\/?)([\w.-]+)\/([\w.-]+?)(?:\.git)?\/*$/i;

export function parseGitHubUrl(url: string): { owner: string; name: string } | undefined {
  const [, owner, name] = GITHUB_URL.exec(url) ?? [];
  return owner && name ? { owner, name } : undefined;
}

/** The remote of the checked-out branch if that is on GitHub, else origin, else the first that is. */
export function gitHubRepoOf({ gitDir, remotes, branches, branch }: RepoStatus): GitHubRepo | undefined {
  const upstream = branches.find(({ current }) => current)?.upstream;
  const rank = (name: string): number => (name === upstream?.remote ? 0 : name === "origin" ? 1 : 2);
  for (const { name, url } of remotes.toSorted((a, b) => rank(a.name) - rank(b.name))) {
    const place = parseGitHubUrl(url);
    const namesakeIsThere = branches.some(
      (one) => one.current && one.remotes.some((there) => there.name === name && there.state !== "missing"),
    );
    if (place)
      return {
        gitDir,
        ...place,
        remotes: remotes.flatMap((remote) => parseGitHubUrl(remote.url) ?? []).map((one) => `${one.owner}/${one.name}`),
        branch: !namesakeIsThere && upstream?.remote === name ? upstream.branch : (branch ?? undefined),
      };
  }
  return undefined;
}

const CHECKS = "fragment checks on Ref { name target { ... on Commit { url statusCheckRollup { state } } } }";
const REVIEWS = `reviews: search(type: ISSUE, first: 100, query: "is:pr is:open archived:false review-requested:@me") {
  nodes { ... on PullRequest { number title url repository { nameWithOwner } } } }`;

/** One request for all the repos, each under the alias `r<index>`. Names travel as variables, never in the query. */
export function buildQuery(repos: GitHubRepo[]): { query: string; variables: Record<string, string> } {
  const variables: Record<string, string> = {};
  const parts = repos.map(({ owner, name, branch }, at) => {
    Object.assign(
      variables,
      { [`owner${at}`]: owner, [`name${at}`]: name },
      branch === undefined ? {} : { [`ref${at}`]: `refs/heads/${branch}` },
    );
    return `r${at}: repository(owner: $owner${at}, name: $name${at}) {
      nameWithOwner url defaultBranchRef { ...checks } ${branch === undefined ? "" : `ref(qualifiedName: $ref${at}) { ...checks }`}
      pullRequests(states: OPEN, first: 20, orderBy: { field: UPDATED_AT, direction: DESC }) { totalCount nodes { number title url } } }`;
  });
  const declarations = Object.keys(variables)
    .map((name) => `$${name}: String!`)
    .join(", ");
  return { query: `query(${declarations}) { ${parts.join("\n")}\n${REVIEWS} }\n${CHECKS}`, variables };
}
