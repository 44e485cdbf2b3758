import type { Arguments, Flags } from "./flags.ts";
import type { Host } from "./host.ts";
import type { Output } from "./output.ts";

/** One run of a command. */
export interface Invocation {
  args: Arguments;
  host: Host;
  output: Output;
}

export interface Command {
  /** What follows the command's name, such as `FILE`. Empty: it takes flags only. */
  operands: string;
  description: string;
  flags: Flags;
  /** Each a command line and what it does. */
  examples: readonly (readonly [string, string])[];
  /** Gives the exit code. */
  run(invocation: Invocation): Promise<number> | number;
}

/** Every command. Each is loaded when it is used, so that a hook pays for no other. */
export const COMMANDS: ReadonlyMap<string, { summary: string; load(): Promise<{ command: Command }> }> = new Map([
  ["publish", { summary: "Publish the specs that are due", load: () => import("./commands/publish.ts") }],
  ["plan", { summary: "Show what publish would do, offline", load: () => import("./commands/plan.ts") }],
  ["explain", { summary: "Show where a spec goes, and why", load: () => import("./commands/explain.ts") }],
]);
