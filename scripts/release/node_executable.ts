// The fallback build: the bundle inside a copy of this machine's Node, as a single executable application.
import { chmodSync, copyFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { link, type Parts, wrap } from "./link.ts";
import { execute, scratchFolder } from "./shell.ts";

const FUSE = "NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2";

/** Run by Node. Compiles every function of each file now, since a lazy one would be missing from the code cache. */
const WRITE_CACHES = `
for (const file of process.argv.slice(1)) {
  v8.setFlagsFromString("--no-lazy");
  const script = new vm.Script(fs.readFileSync(file, "utf8"));
  v8.setFlagsFromString("--lazy");
  fs.writeFileSync(file + ".cache", script.createCachedData());
}`;

/** V8 falls back on the source when it rejects a cache. */
const COMPILE_FROM_CACHE = `(source, filename) => {
  const cachedData = new Uint8Array(require("node:sea").getRawAsset(filename));
  return new (require("node:vm").Script)(source, { filename, cachedData }).runInThisContext();
}`;

/** The Node on PATH. */
export interface NodeRuntime {
  path: string;
  version: string;
  /** The text of its licence, if it was installed with one. */
  license?: string;
}

/** Finds the Node on PATH. Throws if there is none that can make a single executable. */
export async function findNode(): Promise<NodeRuntime> {
  const described = await execute("node", ["--print", "JSON.stringify([process.execPath, process.versions.node])"]);
  const [path, version]: string[] = JSON.parse(described);
  const [major, minor] = version.split(".").map(Number);
  if (major < 20 || major === 20 && minor < 12) throw new Error(`Node ${version} is too old. Install 20.12 or later.`);
  const license = ["LICENSE", "../LICENSE", "../share/doc/nodejs/LICENSE", "../share/doc/nodejs/copyright"]
    .map((each) => join(dirname(path), each)).find(existsSync);
  return { path, version, license: license && readFileSync(license, "utf8") };
}

/** Writes the executable to `output`. */
export async function buildNodeExecutable(parts: Parts, node: NodeRuntime, output: string): Promise<void> {
  using scratch = scratchFolder();
  const cwd = scratch.path;
  for (const [name, source] of Object.entries(parts)) writeFileSync(join(cwd, name), wrap(source));
  await execute(node.path, ["--eval", WRITE_CACHES, ...Object.keys(parts)], { cwd });
  writeFileSync(join(cwd, "mdspec.cjs"), link(parts, COMPILE_FROM_CACHE));
  const configuration = {
    main: "mdspec.cjs",
    output: "mdspec.blob",
    disableExperimentalSEAWarning: true,
    useCodeCache: true,
    assets: Object.fromEntries(Object.keys(parts).map((name) => [name, `${name}.cache`])),
  };
  writeFileSync(join(cwd, "sea.json"), JSON.stringify(configuration));
  await execute(node.path, ["--experimental-sea-config", "sea.json"], { cwd });

  copyFileSync(node.path, output);
  chmodSync(output, 0o755);
  const signed = Deno.build.os === "darwin";
  if (signed) await execute("codesign", ["--remove-signature", output]);
  const { inject } = await import("postject");
  const blob = readFileSync(join(cwd, configuration.output));
  await inject(output, "NODE_SEA_BLOB", blob, { sentinelFuse: FUSE, machoSegmentName: "NODE_SEA" });
  if (signed) await execute("codesign", ["--sign", "-", output]);
}
