// The two uses of esbuild in a build: inside `deno bundle`, and as a library. Both are safe to call side by side.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { stop, transform, type TransformOptions } from "esbuild";
import { execute, scratchFolder } from "./shell.ts";

let installed: Promise<void> | undefined;

/** Runs `deno bundle`, and gives what it printed. */
export async function denoBundle(args: string[]): Promise<string> {
  await (installed ??= installEsbuild());
  return await execute(Deno.execPath(), ["bundle", "--quiet", "--frozen-lockfile", ...args]);
}

/** The first `deno bundle` copies esbuild into Deno's cache. If several do so at once, some of them fail. */
async function installEsbuild(): Promise<void> {
  using scratch = scratchFolder();
  writeFileSync(join(scratch.path, "empty.js"), "");
  await execute(Deno.execPath(), ["bundle", "--quiet", "--no-config", "empty.js"], { cwd: scratch.path });
}

let callers = 0;

/** Makes a call of esbuild's library. All callers share one esbuild process, so only the last stops it. */
export async function withEsbuild<T>(call: () => Promise<T>): Promise<T> {
  callers++;
  try {
    return await call();
  } finally {
    if (--callers === 0) await stop();
  }
}

/** A module as CommonJS for Node 20, in which `import()` goes through `require` too. */
export async function toCommonJs(module: string, options: TransformOptions): Promise<string> {
  const output = { format: "cjs", target: "node20.3", supported: { "dynamic-import": false } } as const;
  return (await withEsbuild(() => transform(module, { ...output, ...options }))).code;
}
