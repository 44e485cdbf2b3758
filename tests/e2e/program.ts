// Runs mdspec as a real process: `MDSPEC_BIN` if set, else the source under the release's permissions, on loopback.
import { realpathSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { LOOPBACK, permissionFlags } from "../../scripts/release/permissions.ts";

export interface ProgramOptions {
  cwd: string;
  /** The whole environment, but for `PATH` and what the system needs. A service left out points at a closed port. */
  env?: Record<string, string>;
  /** A program and its first arguments, in place of the one under test. */
  command?: readonly string[];
}

export interface ProgramResult {
  code: number;
  signal: Deno.Signal | null;
  stdout: string;
  stderr: string;
}

export interface RunningProgram extends AsyncDisposable {
  /** Settles when the process has ended. */
  result: Promise<ProgramResult>;
  /** Does nothing once the process has ended. */
  kill(signal?: Deno.Signal): void;
}

/** The checkout's top folder. */
export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

const NOBODY_LISTENS = "http://127.0.0.1:9";
const SERVICES = ["AWS_ENDPOINT_URL", "NOTION_API_URL", "CLICKUP_API_URL", "CONFLUENCE_URL"];
const INHERITED = ["PATH", "SystemRoot", "PATHEXT", "TEMP", "TMP", "TMPDIR"];

let denoDir: string | undefined;

/** Tests move HOME, which would hide the cache that holds the dependencies. */
export function cacheVariable(): Record<string, string> {
  denoDir ??= JSON.parse(
    new TextDecoder().decode(new Deno.Command(Deno.execPath(), { args: ["info", "--json"] }).outputSync().stdout),
  ).denoDir as string;
  return { DENO_DIR: denoDir, DENO_NO_UPDATE_CHECK: "1" };
}

/** The command that runs the source, with the network limited to `hosts`. */
export function sourceCommand(hosts: readonly string[] = LOOPBACK): string[] {
  const flags = ["--quiet", "--cached-only", `--config=${resolve(ROOT, "deno.json")}`, ...permissionFlags(hosts)];
  return [Deno.execPath(), "run", ...flags, resolve(ROOT, "main.ts")];
}

function commandUnderTest(): string[] {
  const binary = Deno.env.get("MDSPEC_BIN");
  if (!binary) return sourceCommand();
  // The package's command is a script, whose first line finds Node only on PATH.
  return realpathSync(resolve(ROOT, binary)).endsWith(".cjs")
    ? [nodePath(), resolve(ROOT, binary)]
    : [resolve(ROOT, binary)];
}

function nodePath(): string {
  const { stdout } = new Deno.Command("node", { args: ["--print", "process.execPath"] }).outputSync();
  return new TextDecoder().decode(stdout).trim();
}

/** Starts the program. Declared with `await using`, it is killed at the end of the scope. */
export function startProgram(args: readonly string[], { cwd, env, command }: ProgramOptions): RunningProgram {
  const [program, ...leading] = command ?? commandUnderTest();
  const child = new Deno.Command(program, {
    args: [...leading, ...args],
    cwd,
    clearEnv: true,
    env: {
      ...Object.fromEntries(INHERITED.map((name) => [name, Deno.env.get(name)]).filter(([, value]) => value)),
      ...Object.fromEntries(SERVICES.map((name) => [name, NOBODY_LISTENS])),
      ...(program === Deno.execPath() && cacheVariable()),
      ...env,
      AWS_EC2_METADATA_DISABLED: "true",
    },
    stdin: "null",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  const decoder = new TextDecoder();
  const result = child.output().then(({ code, signal, stdout, stderr }) => (
    { code, signal, stdout: decoder.decode(stdout), stderr: decoder.decode(stderr) }
  ));
  const kill = (signal: Deno.Signal = "SIGKILL") => {
    try {
      child.kill(signal);
    } catch (error) {
      if (!(error instanceof TypeError || error instanceof Deno.errors.NotFound)) throw error;
    }
  };
  return { result, kill, [Symbol.asyncDispose]: async () => void (kill(), await result) };
}

/** Runs the program to its end. */
export function runProgram(args: readonly string[], options: ProgramOptions): Promise<ProgramResult> {
  return startProgram(args, options).result;
}
