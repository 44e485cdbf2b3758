// Builds the release into dist/release: `deno task compile [TARGET…]`, by default for every target.
// Where Deno's runtime for binaries, denort, cannot be had, or with `--node`, it builds Node single executables.
// `--node=VERSION` builds them on another Node than the pinned one.
import { createHash } from "node:crypto";
import { appendFileSync, copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { HEAP_FLAG } from "../src/base/heap.ts";
import { VERSION } from "../src/cli/version.ts";
import { type Bundle, bundle } from "./bundle.ts";
import { notice } from "./release/licenses.ts";
import { buildNodeExecutable } from "./release/node_executable.ts";
import { pinnedNode } from "./release/node_runtime.ts";
import { permissionFlags } from "./release/permissions.ts";
import { attempt, ROOT, scratchFolder } from "./release/shell.ts";
import { binaryName, HOST, NODE_TARGETS, RELEASE, TARGETS } from "./release/targets.ts";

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
async function compileWithDeno({ script, payload }: Bundle, target: string): Promise<string | undefined> {
  const output = join(RELEASE, binaryName(target, "deno"));
  const flags = [
    "--no-config",
    "--no-check",
    "--no-npm",
    `--target=${TARGETS.get(target)}`,
    `--v8-flags=${HEAP_FLAG}`,
    `--include=${basename(payload)}`,
    ...permissionFlags(),
  ];
  // Away from package.json, whose development tools would be embedded.
  using scratch = scratchFolder();
  for (const file of [script, payload]) copyFileSync(file, join(scratch.path, basename(file)));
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

async function compileWithNode(built: Bundle, names: string[], given?: string): Promise<void> {
  const licenses = new Map<string, string | undefined>();
  for (const target of hostFirst(names.length > 0 ? names : [HOST, ...NODE_TARGETS])) {
    const output = join(RELEASE, binaryName(target, "node"));
    const version = given ?? pinnedNode(target);
    licenses.set(version, (await buildNodeExecutable(built, { target, version, output })).license);
    if (target === HOST && !await works(output)) {
      rmSync(output);
      throw new Error(`${output} did not run as mdspec, and was deleted.`);
    }
    console.log(`${output}: a Node ${version} single executable, not a Deno build. ${stateOf(target)}`);
  }
  for (const [version, license] of licenses) {
    if (!license) console.error("warning: Node's licence was not found. Add it before you pass the binaries on.");
    appendFileSync(built.licenses, notice(`Node.js ${version}, in binaries named -node`, license ?? "MIT"));
  }
}

function stateOf(target: string): string {
  return target === HOST ? "It was run, and works." : "It was not run: it is for another system.";
}

/** This machine comes first, since it is the one whose binary can be tried. */
function hostFirst(targets: string[]): string[] {
  return [...new Set(targets)].sort((a, b) => Number(b === HOST) - Number(a === HOST));
}

function writeChecksums(): void {
  const lines = readdirSync(RELEASE).sort().map((name) =>
    `${createHash("sha256").update(readFileSync(join(RELEASE, name))).digest("hex")}  ${name}\n`
  );
  writeFileSync(join(RELEASE, "SHA256SUMS"), lines.join(""));
}

function denoTargets(names: string[]): string[] {
  if (!Deno.env.get("DENORT_BIN")) return hostFirst(names.length > 0 ? names : [...TARGETS.keys()]);
  if (names.length > 1) throw new Error("DENORT_BIN is the runtime of one system. Name one target, or none.");
  return names.length > 0 ? names : [HOST];
}

async function compile(args: string[]): Promise<void> {
  const onNode = args.find((arg) => /^--node(=\d+\.\d+\.\d+)?$/.test(arg));
  const names = args.filter((arg) => arg !== onNode);
  const unknown = names.find((name) => !TARGETS.has(name));
  if (unknown) throw new Error(`no target "${unknown}". The targets are ${[...TARGETS.keys()].join(", ")}.`);
  const targets = onNode ? [] : denoTargets(names);
  rmSync(RELEASE, { recursive: true, force: true });
  const built = await bundle(RELEASE);
  if (onNode) await compileWithNode(built, names, onNode.split("=")[1]);
  for (const target of targets) {
    const obstacle = await compileWithDeno(built, target);
    if (obstacle) {
      if (target !== targets[0]) throw new Error(`${target} was not built. ${obstacle}`);
      console.error(`${obstacle}\n\nNo Deno binary was built. Building Node single executables.`);
      await compileWithNode(built, names);
      break;
    }
    console.log(`${join(RELEASE, binaryName(target, "deno"))}: a Deno binary. ${stateOf(target)}`);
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
