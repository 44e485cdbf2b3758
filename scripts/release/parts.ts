// The program as CommonJS parts, split at its dynamic imports.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { bundleAwsSdk, SDK_PART } from "./aws_sdk.ts";
import { denoBundle, toCommonJs } from "./bundler.ts";
import type { Parts } from "./link.ts";
import { ROOT, scratchFolder } from "./shell.ts";

/** How the bundler ends a part whose source is CommonJS. */
const COMMONJS_ENTRY = /export default ([\w$]+\(\));\s*$/;

const ENTRY = "scripts/release/main.ts";
const GENERATORS = "src/generators";
const AS_PART = { minify: true, legalComments: "none", define: { "import.meta.url": "__filename" } } as const;

/** Bundles the program that starts at `entry`. */
export async function buildParts(entry: string = ENTRY): Promise<Parts> {
  using scratch = scratchFolder();
  using sources = scratchFolder();
  const main = join(sources.path, "main.ts");
  writeFileSync(main, withGeneratorsApart(entry));
  await denoBundle(["--code-splitting", "--minify", `--external=${SDK_PART}`, `--outdir=${scratch.path}`, main]);
  const own = readdirSync(scratch.path).sort().map((
    name,
  ) => [`./${name}`, readFileSync(join(scratch.path, name), "utf8")]);
  const entries = [...own, ...await bundleAwsSdk()].map(async ([name, module]) => [
    name,
    await toCommonJs(withNamedExports(module), AS_PART),
  ]);
  return Object.fromEntries(await Promise.all(entries));
}

/** An entry that also imports each generator's code, in a function that is never called, so that its chunks can wait. */
function withGeneratorsApart(entry: string): string {
  const named = (path: string) => JSON.stringify(pathToFileURL(resolve(ROOT, path)).href);
  const files = readdirSync(join(ROOT, GENERATORS), { recursive: true, encoding: "utf8" }).sort()
    .filter((path) => /[\\/](?:markdown|site)\.ts$/.test(path));
  const imports = files.map((path) => `import(${named(join(GENERATORS, path))})`);
  return `export * from ${named(entry)};\nexport const generators = () => [${imports.join(", ")}];\n`;
}

/** The files that go into the parts. A source map would not do: it follows the packages' own maps out of them. */
export async function bundledFiles(): Promise<string[]> {
  const annotated = await denoBundle([ENTRY]);
  return [...annotated.matchAll(/^\/\/ (.+\.(?:[cm]?js|ts|json))$/gm)].map(([, path]) => resolve(ROOT, path))
    .filter((path) => existsSync(path));
}

/** Runtimes give `import()` of CommonJS its names too, and the bundler only `default` (evanw/esbuild#4377). */
function withNamedExports(module: string): string {
  return module.replace(
    COMMONJS_ENTRY,
    "module.exports = ((all) => ({ ...all, default: all, __esModule: true }))($1);",
  );
}
