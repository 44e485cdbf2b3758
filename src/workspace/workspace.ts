import { readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { type Files, isMap, SETTINGS_FILE } from "./files.ts";
import { type Environment, findCheckout, homeOf } from "./git/checkout.ts";
import { openRepository } from "./git/open.ts";
import type { Repository } from "./git/repository.ts";
import { ancestorsOf, realOf, statOf } from "./probe.ts";
import { type FilesOptions, workingFiles } from "./working_files.ts";

/** The directory tree that a run works on. */
export interface Workspace {
  /** Absolute, with symlinks resolved. */
  readonly root: string;
  /** Lists the working tree afresh. */
  files(options?: FilesOptions): Files;
  /** Absent outside a git repository. */
  readonly git?: Repository;
}

/** Finds the workspace around `cwd`. `env` is also the environment of any git process. */
export function openWorkspace(cwd: string, env: Environment): Workspace {
  const start = realOf(cwd) ?? resolve(cwd);
  const checkout = findCheckout(start, env);
  const root = checkout?.root ?? rootWithoutGit(start, env);
  return {
    root,
    files: (options) => workingFiles(root, checkout, options),
    git: checkout && openRepository(checkout),
  };
}

function rootWithoutGit(start: string, env: Environment): string {
  const home = realOf(homeOf(env) ?? "");
  const shared = [env.TMPDIR, env.TEMP, env.TMP, "/tmp", "/var/tmp"].map((path) => path && realOf(path));
  const candidates: string[] = [];
  for (const directory of ancestorsOf(start)) {
    // A stray file in a directory that everybody writes to must not capture the projects below it.
    if (shared.includes(directory) || dirname(directory) === directory) break;
    candidates.push(directory);
    if (directory === home) break;
  }
  return candidates.find((directory) => statOf(join(directory, SETTINGS_FILE))?.isFile()) ??
    candidates.findLast(holdsLedgerOrMap) ?? start;
}

function holdsLedgerOrMap(directory: string): boolean {
  try {
    return statOf(join(directory, ".mdspec", "ledger.json")) !== undefined || readdirSync(directory).some(isMap);
  } catch {
    return false;
  }
}
