// Bundles the AWS SDK from its ES modules. `deno bundle` would take its CommonJS build, from which nothing unused can be
// left out: that is twice the code, and it loads HTTP/2 and web streams in every run that talks to S3.
import { createRequire, isBuiltin } from "node:module";
import { basename, join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { build, type OnResolveArgs, type OnResolveResult } from "esbuild";
import { withEsbuild } from "./bundler.ts";
import { execute, ROOT } from "./shell.ts";

/** How the S3 client imports the one module that uses the SDK. */
export const SDK_PART = "./sdk.ts";
const ENTRY = join(ROOT, "src/destinations/s3/api", SDK_PART);

/** That module with all that it imports, as ES modules by the names under which they import each other. */
export async function bundleAwsSdk(): Promise<[name: string, module: string][]> {
  // Deno downloads a package only when it first needs it.
  await execute(Deno.execPath(), ["cache", "--quiet", "--frozen", ENTRY]);
  const { outputFiles } = await withEsbuild(() =>
    build({
      entryPoints: [ENTRY],
      bundle: true,
      splitting: true,
      format: "esm",
      platform: "node",
      minify: true,
      outdir: "unwritten",
      write: false,
      plugins: [{ name: "packages", setup: (hooks) => hooks.onResolve({ filter: /^[@a-z]/ }, findPackage) }],
    })
  );
  return outputFiles.map(({ path, text }) => [basename(path) === "sdk.js" ? SDK_PART : `./${basename(path)}`, text]);
}

/** Deno keeps no `node_modules` for esbuild to search. Each package of the SDK has `dist-es` beside `dist-cjs`. */
function findPackage({ path, importer, kind }: OnResolveArgs): OnResolveResult | undefined {
  if (kind === "entry-point") return undefined;
  if (isBuiltin(path)) return { path, external: true, sideEffects: false };
  const file = importer === ENTRY ? fileURLToPath(import.meta.resolve(path)) : createRequire(importer).resolve(path);
  return { path: file.replace(`${sep}dist-cjs${sep}`, `${sep}dist-es${sep}`), sideEffects: false };
}
