import { type Command, COMMANDS } from "./command.ts";
import { COMMON_FLAGS } from "./flags.ts";

/** Two aligned, indented columns. */
export function columns(rows: readonly (readonly [string, string])[]): string[] {
  const width = rows.reduce((widest, [left]) => Math.max(widest, left.length), 0);
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`.trimEnd());
}

/** The lines of `mdspec --help`. */
export function overview(): string[] {
  return [
    "mdspec publishes a repository's markdown to Notion, Confluence, ClickUp, S3 or a folder.",
    "",
    "Usage: mdspec COMMAND [FLAGS]",
    "",
    "Commands:",
    ...columns([...COMMANDS].map(([name, { summary }]) => [name, summary])),
    "",
    "Examples:",
    ...columns([
      ["mdspec plan", "See what is due"],
      ["mdspec publish", "Publish it"],
      ["mdspec publish --help", "See a command's flags"],
      ["mdspec --version", "See which release this is"],
    ]),
    "",
    "Exit codes: 0 done; 1 a spec failed, or check found an error; 2 bad usage or configuration, nothing written.",
  ];
}

/** The lines of a command's `--help`. */
export function commandHelp(name: string, { operands, description, flags, examples }: Command): string[] {
  const rows = Object.entries({ ...flags, ...COMMON_FLAGS }).map((
    [flag, { help, value, short, choices }],
  ): [string, string] => [
    `${short ? `-${short}, ` : ""}--${flag}${value ? ` ${value}` : ""}`,
    choices ? `${help}: ${choices.join(", ")}` : help,
  ]);
  const usage = ["Usage: mdspec", name, operands, "[FLAGS]"].filter(Boolean).join(" ");
  return [usage, "", ...description.split("\n"), "", "Flags:", ...columns(rows), "", "Examples:", ...columns(examples)];
}
