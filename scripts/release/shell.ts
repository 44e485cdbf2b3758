// Running other programs from the release scripts.
import { fileURLToPath } from "node:url";

/** The checkout's top folder. */
export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

export interface Outcome {
  success: boolean;
  stdout: string;
  stderr: string;
}

/** Runs a program, by default at the top of the checkout, with no colour and no input. */
export async function attempt(program: string, args: string[], options: Deno.CommandOptions = {}): Promise<Outcome> {
  const env = { NO_COLOR: "1", RUST_BACKTRACE: "0", ...options.env };
  const output = await new Deno.Command(program, { args, cwd: ROOT, stdin: "null", ...options, env }).output();
  const [stdout, stderr] = [output.stdout, output.stderr].map((bytes) => new TextDecoder().decode(bytes));
  return { success: output.success, stdout, stderr };
}

/** As {@link attempt}, but gives what the program printed, and throws when it fails. */
export async function execute(program: string, args: string[], options?: Deno.CommandOptions): Promise<string> {
  const { success, stdout, stderr } = await attempt(program, args, options);
  if (!success) throw new Error(`"${[program, ...args].join(" ")}" failed:\n${stderr}${stdout}`);
  return stdout;
}

/** A temporary folder. Declare it with `using`. */
export function scratchFolder(): { path: string } & Disposable {
  const path = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "mdspec-release-" }));
  return { path, [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }) };
}
