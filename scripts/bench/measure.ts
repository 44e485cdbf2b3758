// What the benchmarks share: running, timing, and the rows of the table.
import assert from "node:assert/strict";
import { type ProgramOptions, type ProgramResult, runProgram } from "../../tests/e2e/program.ts";
import { listen, type TestServer } from "../../tests/servers/server.ts";
import { withoutFrontmatter } from "../../tests/visible_words.ts";

export interface Bench {
  /** The built program. */
  program: string;
  /** The corpus's files, by path. */
  corpus: Record<string, Uint8Array>;
}

export interface Row {
  work: string;
  ours: string;
  against: string;
  result: string;
  target: string;
  met: boolean;
}

const LATENCY_MS = 20;

/** Serves with the benchmarks' latency, and gives the variables that lead there. */
export function serve(server: TestServer): { env: Record<string, string> } & AsyncDisposable {
  const listener = listen(server.handle, { latency: LATENCY_MS });
  // The built-in pace would measure the clock and not the program.
  return { ...listener, env: { ...server.env(listener.origin), MDSPEC_RATE_LIMIT: "1000000" } };
}

/** Runs a command, which must succeed, and times it from start to exit. */
export async function timed(
  command: string[],
  options: Omit<ProgramOptions, "command">,
): Promise<ProgramResult & { ms: number }> {
  const start = performance.now();
  const result = await runProgram([], { ...options, command });
  const ms = performance.now() - start;
  assert.equal(result.code, 0, `${command.join(" ")}:\n${result.stderr.slice(-2000)}`);
  return { ...result, ms };
}

/** The median of each of a round's measurements. Within a round they alternate, so all meet the same noise. */
export async function medians(rounds: number, round: () => Promise<number[]> | number[]): Promise<number[]> {
  const taken: number[][] = [];
  while (taken.length < rounds) taken.push(await round());
  return taken[0].map((_, column) => taken.map((row) => row[column]).sort((a, b) => a - b)[rounds >> 1]);
}

export function duration(ms: number): string {
  return ms < 1000 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(2)} s`;
}

/** The columns that judge a ratio. */
export function atMost(ratio: number, target: number): Pick<Row, "result" | "target" | "met"> {
  return { result: `${ratio.toFixed(2)}×`, target: `≤ ${target}×`, met: ratio <= target };
}

/** The corpus's markdown files. */
export function specsOf({ corpus }: Bench): [string, Uint8Array][] {
  return Object.entries(corpus).filter(([path]) => path.endsWith(".md")).sort(([a], [b]) => a < b ? -1 : 1);
}

/** So many specs, in folders of 100: the corpus's top-level ones over and over, each with a title of its own. */
export function manySpecs(bench: Bench, count: number): Record<string, string> {
  const texts = specsOf(bench).filter(([path]) => !path.includes("/")).map(([, bytes]) =>
    new TextDecoder().decode(bytes)
  );
  // Any 1,000 in a row are the same texts, so that ten times the specs is ten times the bytes.
  const textOf = (n: number): string => withoutFrontmatter(texts[n % 1000 % texts.length]);
  return Object.fromEntries(
    Array.from(
      { length: count },
      (_, n) => [`part-${Math.floor(n / 100)}/spec-${n}.md`, `# Spec ${n}\n\n${textOf(n)}`],
    ),
  );
}
