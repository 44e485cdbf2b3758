// Where the worker's code comes from: the source, or the payload of a built program.
import { readFileSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { Worker } from "node:worker_threads";
import { restrainHeap } from "../base/heap.ts";
import { membersOf, PAYLOAD_FILE, SCRIPT } from "./archive.ts";
import { LIMITS } from "./limits.ts";

/** Runs the archive's script, which may require other members and three of Node's modules, and nothing else. */
const BOOTSTRAP = `const modules = new Map();
(function load(name) {
  if (/^node:(buffer|worker_threads|zlib)$/.test(name)) return require(name);
  if (!modules.has(name)) {
    modules.set(name, { exports: {} });
    const code = require("node:zlib").brotliDecompressSync(require("node:worker_threads").workerData[name]).toString();
    require("node:vm").compileFunction(code, ["module", "require"])(modules.get(name), load);
  }
  return modules.get(name).exports;
})("${SCRIPT}");`;

/** Starts a worker, which sees no environment variable. From source, Deno fetches the libraries only at this point. */
export async function startWorker(): Promise<Worker> {
  restrainHeap("drawing");
  // One large allocation past a worker's heap limit ends the whole process, so that limit lies far beyond the one
  // that thread.ts watches.
  const resourceLimits = { maxOldGenerationSizeMb: 8 * LIMITS.megabytes, maxYoungGenerationSizeMb: 16 };
  const options = { env: {}, resourceLimits };
  const here = import.meta.url;
  if (here.endsWith(".ts")) return new Worker(new URL("worker/from_source.ts", here), options);
  const archive = await embeddedPayload() ?? payloadBeside(here.startsWith("file:") ? fileURLToPath(here) : here);
  const workerData = membersOf(archive);
  return new Worker(BOOTSTRAP, { ...options, eval: true, workerData, transferList: Object.values(workerData) });
}

async function embeddedPayload(): Promise<Uint8Array | undefined> {
  if ("deno" in process.versions) return undefined;
  // A Node before 20.12 has no such module. Deno has none either, and must not look for it when it loads this file.
  const name = "node:sea";
  const sea = await import(name).catch(() => undefined);
  return sea?.isSea() ? new Uint8Array(sea.getRawAsset(PAYLOAD_FILE)) : undefined;
}

function payloadBeside(script: string): Uint8Array {
  const path = join(dirname(realpathSync(script)), PAYLOAD_FILE);
  try {
    return readFileSync(path);
  } catch (cause) {
    throw new Error(`${path} cannot be read. Put that file of the release there`, { cause });
  }
}
