import process from "node:process";
import { messageOf, UsageError } from "../base/diagnostic.ts";
import { restrainHeapLater } from "../base/heap.ts";
import { systemClock } from "../http/clock.ts";
import { transportFor } from "../http/transport/mod.ts";
import type { Host, Stream } from "./host.ts";
import { run } from "./mod.ts";

/** A standard stream, opened at its first use: a hook with nothing to say then pays for none. */
function streamOf(name: "stdout" | "stderr"): Stream & { flushed(): Promise<void> } {
  let stream: typeof process[typeof name] | undefined;
  let broken = false;
  // A reader that has left, such as `head`, must not end a publish midway.
  const opened = (): NonNullable<typeof stream> => stream ??= process[name].on("error", () => broken = true);
  return {
    write: (text) => void (broken || opened().write(text)),
    get columns(): number | undefined {
      return opened().isTTY ? opened().columns || 80 : undefined;
    },
    flushed: () => new Promise((resolve) => stream && !broken ? stream.write("", () => resolve()) : resolve()),
  };
}

function catchInterrupts(): AbortSignal {
  const controller = new AbortController();
  for (const [name, code] of [["SIGINT", 130], ["SIGTERM", 143]] as const) {
    // Windows has no SIGTERM to listen for.
    if (name === "SIGTERM" && process.platform === "win32") continue;
    process.on(name, () => {
      if (controller.signal.aborted) process.exit(code);
      controller.abort(new Error("interrupted before it was published. Publish again."));
    });
  }
  return controller.signal;
}

async function ask(question: string): Promise<string> {
  const { createInterface } = await import("node:readline/promises");
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  terminal.on("SIGINT", () => process.exit(130));
  // The question is never settled once its input has ended.
  const ended = new Promise<undefined>((resolve) => terminal.once("close", () => resolve(undefined)));
  try {
    const answer = await Promise.race([terminal.question(question).catch(() => undefined), ended]);
    if (answer !== undefined) return answer;
    process.stderr.write("\n");
    throw new UsageError("the input ended before the answer. Run the command again, or give the answers as flags.");
  } finally {
    terminal.close();
  }
}

function fetchFor(env: Host["env"]): Host["fetch"] {
  try {
    return transportFor(env);
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}

/** Drops what libraries say to their own developers, such as that an API is experimental. A user cannot act on it. */
function muteLibraryNotices(): void {
  const emit = process.emitWarning.bind(process) as (...args: unknown[]) => void;
  process.emitWarning = (warning: string | Error, ...rest: unknown[]): void => {
    if (!/EnvHttpProxyAgent is experimental|AWS SDK for JavaScript/.test(String(warning))) emit(warning, ...rest);
  };
}

/** Where Deno may run only git, it starts nothing while a variable of the dynamic loader would be passed on. */
function dropLoaderVariables(env: Record<string, string | undefined>): void {
  const names = Object.keys(env).filter((name) => /^(DY)?LD_/i.test(name));
  if (names.length === 0 || Deno.permissions.querySync({ name: "run" }).state === "granted") return;
  for (const name of names) {
    delete env[name];
    // Deno's spawnSync adds the process's own variables to those that it is given.
    Deno.env.delete(name);
  }
}

/** Runs the command line of this process, and ends it. */
export async function main(): Promise<void> {
  muteLibraryNotices();
  const env = { ...process.env };
  if ("deno" in process.versions) dropLoaderVariables(env);
  else restrainHeapLater();
  const [stdout, stderr] = [streamOf("stdout"), streamOf("stderr")];
  const host: Host = {
    cwd: process.cwd(),
    env,
    stdout,
    stderr,
    clock: systemClock,
    random: Math.random,
    catchInterrupts,
    get fetch(): Host["fetch"] {
      return fetchFor(env);
    },
    get ask(): Host["ask"] {
      return process.stdin.isTTY && process.stderr.isTTY ? ask : undefined;
    },
  };
  const code = await run(process.argv.slice(2), host);
  await Promise.all([stdout.flushed(), stderr.flushed()]);
  // Left to end by itself, the runtime would first tidy up its heap.
  process.exit(code);
}
