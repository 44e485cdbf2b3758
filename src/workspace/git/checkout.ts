import { delimiter, join, resolve } from "node:path";
import { ancestorsOf, realOf, statOf, textOf } from "../probe.ts";

/** Environment variables. */
export type Environment = Readonly<Record<string, string | undefined>>;

/** Where the parts of one git work tree are. All locations are absolute. */
export interface Checkout {
  readonly root: string;
  /** Holds this work tree's HEAD. */
  readonly gitDir: string;
  /** Holds the objects, refs and config, which linked worktrees share. */
  readonly commonDir: string;
  readonly indexFile: string;
  readonly env: Environment;
}

/** The work tree that git would use in `cwd`, a real location. */
export function findCheckout(cwd: string, env: Environment): Checkout | undefined {
  const { GIT_DIR, GIT_WORK_TREE, GIT_INDEX_FILE } = env;
  const around = discover(cwd, env);
  // A hook's relative variables start from the top, even when its script has since changed directory.
  const place = (path: string): string | undefined => realOf(resolve(cwd, path)) ?? realOf(resolve(top, path));
  const top = around?.root ?? cwd;
  const gitDir = GIT_DIR ? gitDirAt(place(GIT_DIR)) : around?.gitDir;
  if (!gitDir) return undefined;
  const root = (GIT_WORK_TREE && place(GIT_WORK_TREE)) || (gitDir === around?.gitDir ? top : cwd);
  const checkout = checkoutOf(root, gitDir, env);
  return checkout && {
    ...checkout,
    indexFile: GIT_INDEX_FILE ? place(GIT_INDEX_FILE) ?? resolve(root, GIT_INDEX_FILE) : checkout.indexFile,
  };
}

/** The work tree whose top is exactly `directory`. */
export function checkoutAt(directory: string, env: Environment): Checkout | undefined {
  const gitDir = gitDirAt(join(directory, ".git"));
  return gitDir === undefined ? undefined : checkoutOf(directory, gitDir, env);
}

/** The submodule checked out at a path. */
export function submoduleAt({ root, env }: Checkout, path: string): Checkout | undefined {
  const directory = realOf(join(root, path));
  // A symlink in its place could lead anywhere.
  return directory?.normalize("NFC") === join(root, path).normalize("NFC") ? checkoutAt(directory, env) : undefined;
}

/** Pairs a work tree with a git directory, if that is one. */
export function checkoutOf(root: string, gitDir: string, env: Environment): Checkout | undefined {
  if (!statOf(join(gitDir, "HEAD"))) return undefined;
  const commonDir = realOf(resolve(gitDir, textOf(join(gitDir, "commondir"))?.trim() ?? "."));
  if (!commonDir || !statOf(join(commonDir, "objects"))) return undefined;
  return { root, gitDir, commonDir, indexFile: join(gitDir, "index"), env };
}

/** The user's home directory. */
export function homeOf(env: Environment): string | undefined {
  return env.HOME || env.USERPROFILE;
}

function discover(cwd: string, env: Environment): Checkout | undefined {
  const ceilings = env.GIT_CEILING_DIRECTORIES?.split(delimiter).filter(Boolean).map(realOf) ?? [];
  for (const directory of ancestorsOf(cwd)) {
    if (directory !== cwd && ceilings.includes(directory)) break;
    const checkout = checkoutAt(directory, env);
    if (checkout) return checkout;
  }
  return undefined;
}

/** In linked worktrees and submodules, .git is a file that names the directory. */
function gitDirAt(dotGit: string | undefined): string | undefined {
  if (dotGit === undefined) return undefined;
  if (statOf(dotGit)?.isDirectory()) return realOf(dotGit);
  const target = /^gitdir: (.+)/.exec(textOf(dotGit) ?? "")?.[1];
  return target && realOf(resolve(dotGit, "..", target.trim()));
}
