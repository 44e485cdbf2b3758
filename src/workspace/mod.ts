/** Finds a repository's files, and asks git what happened to them. */
export { FileError, type FileFault, type Files, isMap, isSpec, SETTINGS_FILE } from "./files.ts";
export type { Checkout, Environment } from "./git/checkout.ts";
export type { Changes, FetchOptions, HistoryOptions, Order, Repository, Staged } from "./git/repository.ts";
export { GitError, type GitOptions, type GitResult, runGit } from "./git/run.ts";
export { defaultProject } from "./project.ts";
export type { FilesOptions } from "./working_files.ts";
export { openWorkspace, type Workspace } from "./workspace.ts";
