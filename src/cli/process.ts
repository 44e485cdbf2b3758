import process from "node:process";
import { systemClock } from "../http/clock.ts";
import type { Host, Stream } from "./host.ts";
import { run } from "./mod.ts";

function streamOf(stream: typeof process.stdout | typeof process.stderr): Stream {
  // A reader that has left, such as `head`, must not end a publish midway.
  let open = true;
  stream.on("error", () => open = false);
  return {
    write: (text) => void (open && stream.write(text)),
    get columns(): number | undefined {
      return stream.isTTY ? stream.columns || 80 : undefined;
    },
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
  try {
    return await terminal.question(question);
  } finally {
    terminal.close();
  }
}

/** Runs the command line of this process, and ends it. */
export async function main(): Promise<void> {
  const host: Host = {
    cwd: process.cwd(),
    env: { ...process.env },
    stdout: streamOf(process.stdout),
    stderr: streamOf(process.stderr),
    clock: systemClock,
    random: Math.random,
    catchInterrupts,
    get ask(): Host["ask"] {
      return process.stdin.isTTY && process.stderr.isTTY ? ask : undefined;
    },
  };
  process.exitCode = await run(process.argv.slice(2), host);
}
