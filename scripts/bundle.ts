// Builds dist/mdspec.cjs: the whole program in one minified file, for Node 20.3+ and Deno.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { stop, transform } from "esbuild";
import { thirdPartyLicenses } from "./release/licenses.ts";
import { link, type Parts } from "./release/link.ts";
import { execute, ROOT, scratchFolder } from "./release/shell.ts";

/** Where builds go by default. */
const DIST = join(ROOT, "dist");

/** What {@link bundle} made. */
export interface Bundle {
  /** The path of `mdspec.cjs`. */
  script: string;
  /** The path of the third-party licences. */
  licenses: string;
  /** The program, split at its dynamic imports. */
  parts: Parts;
}

/** Writes `mdspec.cjs` and the licences of the packages in it to a folder. */
export async function bundle(folder: string = DIST): Promise<Bundle> {
  using scratch = scratchFolder();
  const flags = ["--quiet", "--frozen-lockfile", "--code-splitting", "--minify", "--sourcemap=external"];
  await execute(Deno.execPath(), ["bundle", ...flags, `--outdir=${scratch.path}`, "scripts/release/main.ts"]);
  const names = readdirSync(scratch.path).filter((name) => name.endsWith(".js")).sort();
  const read = (name: string): string => readFileSync(join(scratch.path, name), "utf8");
  const entries = names.map(async (name) => [`./${name}`, await toCommonJs(read(name))]);
  const parts: Parts = Object.fromEntries(await Promise.all(entries).finally(stop));
  const sources = names.flatMap((name): string[] => JSON.parse(read(`${name}.map`)).sources);

  const written = { script: resolve(folder, "mdspec.cjs"), licenses: resolve(folder, "THIRD_PARTY_LICENSES.txt") };
  mkdirSync(folder, { recursive: true });
  writeFileSync(written.licenses, thirdPartyLicenses(sources.map((source) => resolve(scratch.path, source))));
  writeFileSync(written.script, `#!/usr/bin/env node\n${link(parts)}`, { mode: 0o755 });
  return { ...written, parts };
}

async function toCommonJs(module: string): Promise<string> {
  const { code } = await transform(module, {
    format: "cjs",
    target: "node20.3",
    minify: true,
    legalComments: "none",
    // Every import goes through the loader.
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "__filename" },
  });
  return code;
}

if (import.meta.main) {
  const { script } = await bundle();
  console.error(`${script} (${(Deno.statSync(script).size / 1e6).toFixed(1)} MB)`);
}
