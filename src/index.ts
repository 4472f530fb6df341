/// <reference types="node" preserve="true" />
export { loadConfig } from "./config/load.js";
export type { ReasonKind, Severity } from "./config/reason-kinds.js";
export type { Config } from "./config/schema.js";
export { type FileStatus, parsePorcelainStatus } from "./git/changes/porcelain.js";
export { statusForRepo, type WalkOptions, walk } from "./scan/library.js";
export type { BranchStatus, FoundRepo, Reason, RemoteBranch, RepoStatus } from "./scan/repo-status.js";
export { type ScanOptions, type ScanProgress, scan } from "./scan/scan.js";
export { MultiGitStatus } from "./scan/store.js";
