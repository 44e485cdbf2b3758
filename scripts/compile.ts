// Builds the release into dist/release: `deno task compile [TARGET…]`, by default for every target.
// Where Deno's runtime for binaries, denort, cannot be had, or with `--node`, it builds a Node single executable for
// this machine.
import { createHash } from "node:crypto";
import { appendFileSync, copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { HEAP_FLAG } from "../src/cli/heap.ts";
import { VERSION } from "../src/cli/version.ts";
import { type Bundle, bundle } from "./bundle.ts";
import { notice } from "./release/licenses.ts";
import { buildNodeExecutable, findNode } from "./release/node_executable.ts";
import { permissionFlags } from "./release/permissions.ts";
import { attempt, ROOT, scratchFolder } from "./release/shell.ts";
import { binaryName, HOST, RELEASE, TARGETS } from "./release/targets.ts";

/** Whether a binary is mdspec: it names its version, and plans a spec, which loads most of the program. */
async function works(binary: string): Promise<boolean> {
  using scratch = scratchFolder();
  writeFileSync(join(scratch.path, ".mdspecmap"), "mappings:\n  - integration: folder\n");
  writeFileSync(join(scratch.path, "trial.md"), "# Trial\n");
  const run = (...args: string[]): Promise<string> =>
    attempt(binary, args, { cwd: scratch.path }).then(({ stdout }) => stdout, () => "");
  return (await run("--version")).trim() === `mdspec ${VERSION}` && (await run("plan", "--json")).includes('"Trial"');
}

/** Compiles one target. Gives the reason if the runtime cannot be had; throws on any other fault. */
async function compileWithDeno({ script }: Bundle, target: string): Promise<string | undefined> {
  const output = join(RELEASE, binaryName(target, "deno"));
  const flags = [
    "--no-config",
    "--no-check",
    "--no-npm",
    `--target=${TARGETS.get(target)}`,
    `--v8-flags=${HEAP_FLAG}`,
    ...permissionFlags(),
  ];
  // Away from package.json, whose development tools would be embedded.
  using scratch = scratchFolder();
  copyFileSync(script, join(scratch.path, "mdspec.cjs"));
  const args = ["compile", ...flags, `--output=${output}`, "mdspec.cjs"];
  const { success, stderr } = await attempt(Deno.execPath(), args, { cwd: scratch.path });
  if (!success) {
    if (/denort/i.test(stderr)) return `denort could not be had:\n${stderr.slice(stderr.search(/^error/m)).trim()}`;
    throw new Error(`"deno compile" failed for ${target}:\n${stderr}`);
  }
  if (target !== HOST || await works(output)) return undefined;
  rmSync(output);
  if (!Deno.env.get("DENORT_BIN")) throw new Error(`${output} did not run as mdspec, and was deleted.`);
  return "The binary made from DENORT_BIN did not run as mdspec, and was deleted. DENORT_BIN must be denort: " +
    "deno itself yields a REPL.";
}

async function compileWithNode({ parts, licenses }: Bundle): Promise<void> {
  const node = await findNode();
  const output = join(RELEASE, binaryName(HOST, "node"));
  await buildNodeExecutable(parts, node, output);
  if (!await works(output)) {
    rmSync(output);
    throw new Error(`${output} did not run as mdspec, and was deleted.`);
  }
  if (!node.license) console.error("warning: Node's licence was not found. Add it before you pass the binary on.");
  appendFileSync(licenses, notice(`Node.js ${node.version}, in binaries named -node`, node.license ?? "MIT"));
  console.log(`${output}: a Node ${node.version} single executable, not a Deno build. It was run, and works.`);
}

function writeChecksums(): void {
  const lines = readdirSync(RELEASE).sort().map((name) =>
    `${createHash("sha256").update(readFileSync(join(RELEASE, name))).digest("hex")}  ${name}\n`
  );
  writeFileSync(join(RELEASE, "SHA256SUMS"), lines.join(""));
}

function chosenTargets(names: string[]): string[] {
  const unknown = names.find((name) => !TARGETS.has(name));
  if (unknown) throw new Error(`no target "${unknown}". The targets are ${[...TARGETS.keys()].join(", ")}.`);
  if (!Deno.env.get("DENORT_BIN")) return names.length > 0 ? names : [...TARGETS.keys()];
  if (names.length > 1) throw new Error("DENORT_BIN is the runtime of one system. Name one target, or none.");
  return names.length > 0 ? names : [HOST];
}

async function compile(names: string[]): Promise<void> {
  const onNode = names.includes("--node");
  if (onNode && names.length > 1) throw new Error("--node builds for this machine only. Name no target.");
  // This machine first: it is the one whose binary can be tried.
  const targets = onNode ? [] : chosenTargets(names).toSorted((a, b) => Number(b === HOST) - Number(a === HOST));
  rmSync(RELEASE, { recursive: true, force: true });
  mkdirSync(RELEASE, { recursive: true });
  const built = await bundle(RELEASE);
  if (onNode) await compileWithNode(built);
  for (const target of targets) {
    const obstacle = await compileWithDeno(built, target);
    if (obstacle) {
      if (target !== HOST) throw new Error(`${target} was not built. ${obstacle}`);
      console.error(`${obstacle}\n\nNo Deno binary was built. Building a Node single executable for ${HOST} only.`);
      await compileWithNode(built);
      break;
    }
    const state = target === HOST ? "It was run, and works." : "It was not run: it is for another system.";
    console.log(`${join(RELEASE, binaryName(target, "deno"))}: a Deno binary. ${state}`);
    const runtime = `Deno ${Deno.version.deno} (MIT), in the binaries`;
    if (target === targets[0]) appendFileSync(built.licenses, notice(runtime, DENO_NOTICE));
  }
  for (const file of ["LICENSE", "scripts/install.sh"]) {
    copyFileSync(join(ROOT, file), join(RELEASE, file.replace("scripts/", "")));
  }
  writeChecksums();
}

const DENO_NOTICE =
  "Copyright the Deno authors. Its licence, and those of V8 and the Rust crates in it, are with its " +
  "source: https://github.com/denoland/deno";

try {
  await compile(Deno.args);
} catch (error) {
  console.error(`error: ${error instanceof Error ? error.message : error}`);
  Deno.exitCode = 1;
}
