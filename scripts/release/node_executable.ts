// The fallback build: the bundle inside a copy of Node, as a single executable application.
import { chmodSync, copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { writeCodeCaches } from "./code_caches.ts";
import { link, type Parts, wrap } from "./link.ts";
import { fetchNode, type NodeRuntime } from "./node_runtime.ts";
import { execute, scratchFolder } from "./shell.ts";
import { HOST } from "./targets.ts";

const FUSE = "NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2";

/** V8 falls back on the source when it rejects a cache. */
const COMPILE_FROM_CACHE = `(source, filename) => {
  const cachedData = new Uint8Array(require("node:sea").getRawAsset(filename + ".cache"));
  return new (require("node:vm").Script)(source, { filename, cachedData }).runInThisContext();
}`;

/** A part stays an asset until it is used, so that a start reads no other. */
const READ_ASSET = '(name) => Buffer.from(require("node:sea").getRawAsset(name)).toString()';

/** By default Node 24 lets young objects take over 100 MB more, which makes mdspec little faster. Workers get it too. */
const YOUNG_HEAP = "--max-semi-space-size=4";

/** Sizes V8's pool of threads by the machine. By default it has four, which on a small runner get in mdspec's way. */
const THREADS = "--v8-pool-size=0";

/** Writes a target's executable to `output`, on one version of Node, and gives that Node. */
export async function buildNodeExecutable(
  { parts, payload }: { parts: Parts; payload: string },
  { target, version, output }: { target: string; version: string; output: string },
): Promise<NodeRuntime> {
  const signed = target.startsWith("macos");
  if (signed && Deno.build.os !== "darwin") throw new Error(`${target} must be signed, so build it on a Mac.`);
  // The blob is the same for every system, but must come from the version that will read it.
  const builder = await fetchNode(version);
  const node = await fetchNode(version, target);
  using scratch = scratchFolder();
  const cwd = scratch.path;
  const assets: Record<string, string> = { [basename(payload)]: payload };
  // A code cache serves only the platform that made it.
  const useCodeCache = target === HOST;
  for (const [name, source] of Object.entries(parts)) {
    writeFileSync(join(cwd, name), wrap(source));
    for (const asset of useCodeCache ? [name, `${name}.cache`] : [name]) assets[asset] = asset;
  }
  if (useCodeCache) await writeCodeCaches(builder.path, parts, cwd);
  writeFileSync(join(cwd, "mdspec.cjs"), link(parts, useCodeCache ? COMPILE_FROM_CACHE : undefined, READ_ASSET));
  const configuration = {
    main: "mdspec.cjs",
    output: "mdspec.blob",
    disableExperimentalSEAWarning: true,
    execArgv: [YOUNG_HEAP, THREADS],
    useCodeCache,
    assets,
  };
  writeFileSync(join(cwd, "sea.json"), JSON.stringify(configuration));
  await execute(builder.path, ["--experimental-sea-config", "sea.json"], { cwd });

  copyFileSync(node.path, output);
  chmodSync(output, 0o755);
  if (signed) await execute("codesign", ["--remove-signature", output]);
  const { inject } = await import("postject");
  const blob = readFileSync(join(cwd, configuration.output));
  await inject(output, "NODE_SEA_BLOB", blob, { sentinelFuse: FUSE, machoSegmentName: "NODE_SEA" });
  if (signed) await execute("codesign", ["--sign", "-", output]);
  // The package for Windows has no copy of the licence.
  return { ...node, license: node.license ?? builder.license };
}
