// One process of `deno test`, with the network limited to loopback, and what it reported.
import { attempt } from "../release/shell.ts";

export interface Report {
  success: boolean;
  /** All that it printed. */
  output: string;
  /** The part of that which tells what went wrong. */
  failures: string;
  counts: { passed: number; failed: number; skipped: number };
}

const PERMISSIONS = ["net=127.0.0.1,localhost", "read", "write", "env", "run", "sys"].map((name) => `--allow-${name}`);

/** Tests make much short-lived garbage, which a larger young heap collects less often. */
const YOUNG_HEAP = "--v8-flags=--min-semi-space-size=32,--max-semi-space-size=32";

/** Runs `deno test` in exactly this environment. */
export async function runDenoTest(args: string[], env: Record<string, string>): Promise<Report> {
  const command = ["test", "--no-check", YOUNG_HEAP, ...PERMISSIONS, ...args];
  const { success, stdout, stderr } = await attempt(Deno.execPath(), command, { env, clearEnv: true });
  const summary = stdout.match(/^(ok|FAILED) \| .*/gm)?.at(-1) ?? "";
  const count = (word: string): number => Number(new RegExp(`(\\d+) ${word}`).exec(summary)?.[1] ?? 0);
  return {
    success,
    output: stdout + stderr,
    failures: failuresIn(stdout, stderr),
    counts: { passed: count("passed"), failed: Math.max(count("failed"), success ? 0 : 1), skipped: count("ignored") },
  };
}

function failuresIn(stdout: string, stderr: string): string {
  const errors = /^ ERRORS \n\n([^]*)^ FAILURES $/m.exec(stdout)?.[1];
  if (!errors) return `${stdout.split("\n").slice(-10).join("\n")}\n${stderr}error: a test process ended early.\n`;
  // Deno counts the tests that follow an uncaught error as failed too.
  const stopped = /^(.*) \.\.\.(?: cancelled|\s+Uncaught error)/m.exec(stdout)?.[1];
  return stopped ? `${errors}The uncaught error came during "${stopped}". The tests after it did not run.\n` : errors;
}
