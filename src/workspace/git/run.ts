import { Buffer } from "node:buffer";
import { spawn, spawnSync } from "node:child_process";
import type { Checkout, Environment } from "./checkout.ts";

/** Options of {@link runGit}. */
export interface GitOptions {
  /** Standard input. */
  input?: string | Uint8Array;
  /** Default: one minute. */
  timeoutMs?: number;
  /** Whether git may reach a remote. Default: false, which also stops a partial clone from fetching on its own. */
  network?: boolean;
  /** Further variables, such as an author. */
  env?: Environment;
}

/** How a git process ended. */
export interface GitResult {
  ok: boolean;
  /** The exit code; undefined when git is not installed, or was stopped. */
  code: number | undefined;
  stdout: Uint8Array;
  /** `stdout` as UTF-8, untrimmed. */
  readonly text: string;
  /** What git complained of, or why it did not run, without credentials. */
  error: string;
}

/** A repository that cannot be read. */
export class GitError extends Error {
  override readonly name = "GitError";
}

const TIMEOUT_MS = 60_000;
const MAX_OUTPUT_BYTES = 512 * 2 ** 20;

/**
 * Runs git at the top of a work tree, with no shell and no prompt. Never rejects.
 * Callers put `--end-of-options` or `--` before any ref, remote or path that they did not write themselves.
 */
export function runGit(checkout: Checkout, args: readonly string[], options: GitOptions = {}): Promise<GitResult> {
  return new Promise((resolve) => {
    const stdout: Uint8Array[] = [];
    const stderr: Uint8Array[] = [];
    const finish = (code: number | null, failure?: unknown): void =>
      resolve(resultOf(code, Buffer.concat(stdout), Buffer.concat(stderr), failure));
    try {
      const child = spawn("git", args, spawnOptions(checkout, options));
      const timer = setTimeout(() => {
        child.kill();
        // A transport that git started may outlive it and keep the pipes open.
        child.stdout.destroy();
        child.stderr.destroy();
        finish(null, { code: "ETIMEDOUT" });
      }, options.timeoutMs ?? TIMEOUT_MS);
      child.on("error", (failure) => (clearTimeout(timer), finish(null, failure)));
      child.on("close", (code) => (clearTimeout(timer), finish(code)));
      child.stdout?.on("data", (chunk) => stdout.push(chunk));
      child.stderr?.on("data", (chunk) => stderr.push(chunk));
      // Git may exit before it has read everything; its exit code tells why.
      child.stdin?.on("error", () => {}).end(options.input);
    } catch (failure) {
      finish(null, failure);
    }
  });
}

/** What a pipe holds on every system. Deno writes all input before it reads any output, so more could deadlock. */
export const MAX_SYNC_INPUT_BYTES = 16_000;

/** As {@link runGit}, for quick local commands with at most {@link MAX_SYNC_INPUT_BYTES} of input. */
export function runGitSync(checkout: Checkout, args: readonly string[], options: GitOptions = {}): GitResult {
  const { status, stdout, stderr, error } = spawnSync("git", args, {
    ...spawnOptions(checkout, options),
    input: options.input,
    timeout: options.timeoutMs ?? TIMEOUT_MS,
    maxBuffer: MAX_OUTPUT_BYTES,
  });
  return resultOf(status, stdout ?? Buffer.alloc(0), stderr ?? Buffer.alloc(0), error);
}

/** The NUL-separated records that a local command prints. Throws a {@link GitError} when it fails. */
export function gitRecords(checkout: Checkout, args: readonly string[]): string[] {
  const result = runGitSync(checkout, args);
  if (!result.ok) throw new GitError(`"git ${args[0]}" failed: ${result.error}`);
  return result.text.normalize("NFC").split("\0").slice(0, -1);
}

function spawnOptions(checkout: Checkout, options: GitOptions): { cwd: string; env: Environment; windowsHide: true } {
  const env = {
    SSH_ASKPASS_REQUIRE: "never",
    ...checkout.env,
    ...(options.network && !hasOwnSsh(checkout) && { GIT_SSH_COMMAND: "ssh -o BatchMode=yes" }),
    ...locationOf(checkout),
    ...(!options.network && { GIT_ALLOW_PROTOCOL: "none", GIT_NO_LAZY_FETCH: "1" }),
    GIT_INDEX_FILE: checkout.indexFile,
    GIT_TERMINAL_PROMPT: "0",
    GCM_INTERACTIVE: "never",
    GIT_OPTIONAL_LOCKS: "0",
    GIT_LITERAL_PATHSPECS: "1",
    LC_ALL: "C",
    ...options.env,
  };
  return { cwd: checkout.root, env, windowsHide: true };
}

/**
 * A hook's variables may be relative, or about another repository than a submodule, so they are overridden. Without
 * them git is left to find the repository itself, and so to check who owns it.
 */
function locationOf({ env, root, gitDir, commonDir }: Checkout): Environment {
  if (!env.GIT_DIR && !env.GIT_WORK_TREE && !env.GIT_COMMON_DIR) return {};
  return { GIT_DIR: gitDir, GIT_WORK_TREE: root, GIT_COMMON_DIR: commonDir };
}

function hasOwnSsh(checkout: Checkout): boolean {
  const { GIT_SSH, GIT_SSH_COMMAND } = checkout.env;
  return Boolean(GIT_SSH || GIT_SSH_COMMAND) || runGitSync(checkout, ["config", "core.sshCommand"]).ok;
}

function resultOf(status: number | null, stdout: Buffer, stderr: Buffer, failure: unknown): GitResult {
  const code = failure ? undefined : status ?? undefined;
  return {
    ok: code === 0,
    code,
    stdout,
    get text(): string {
      return stdout.toString();
    },
    error: failure ? describe(failure) : withoutCredentials(stderr.toString().trim()),
  };
}

function describe(failure: unknown): string {
  const { code } = failure as { code?: string };
  if (code === "ENOENT") return "the git program is not installed, or not on PATH";
  return code === "ETIMEDOUT" ? "git took too long and was stopped" : `git could not be run (${code})`;
}

/** Removes the user, password and query from every address in a text. */
export function withoutCredentials(text: string): string {
  return text.replace(/\S+/g, (word) => {
    const start = word.indexOf("://") + 3;
    if (start < 3) return word.replace(/^(['"]?)[^:@]*:[^@]*@/, "$1");
    return word.slice(0, start) + word.slice(Math.max(start, word.lastIndexOf("@") + 1)).replace(/\?[^'"]*/, "");
  });
}
