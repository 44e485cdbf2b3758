// Builds the release, installs it in each way that the docs offer, and runs the end-to-end tests on what was installed.
// It downloads only from npm: without DENORT_BIN, the binary is the Node one.
// Ceph, gitlab-ci-local and the emulators are used where what they need is installed. `--no-emulators` leaves those out.
import assert from "node:assert/strict";
import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { VERSION } from "../src/cli/version.ts";
import { PAYLOAD_FILE } from "../src/diagrams/archive.ts";
import { emulatorFor, EMULATORS } from "../tests/e2e/rig/emulators.ts";
import { CEPH } from "../tests/real/ceph.ts";
import { copyOfSource } from "../tests/real/source.ts";
import { createDirectory } from "../tests/repository.ts";
import { fetchNode, fetchPackage, NODES } from "./release/node_runtime.ts";
import { LOOPBACK, permissionFlags } from "./release/permissions.ts";
import { attempt, execute, ROOT, scratchFolder } from "./release/shell.ts";
import { binaryName, HOST, hostBinary, RELEASE } from "./release/targets.ts";

const DENO = Deno.execPath();
const NPMS = { 11: "11.21.3", 12: "12.2.3" };
const GITLAB_CI_LOCAL = "4.75.1";
const PUBLISHING = ["tests/e2e/services_test.ts", "--filter=all four services"];
/** What npm 12 needs for a git URL. Earlier versions take it too. */
const FROM_GIT = ["--allow-git=root", "--install-links"];
/** With this Deno on PATH, the package's `prepare` script needs no registry. */
const env = { PATH: `${dirname(DENO)}${delimiter}${Deno.env.get("PATH")}`, npm_config_update_notifier: "false" };

const unknown = Deno.args.find((arg) => arg !== "--no-emulators");
if (unknown !== undefined) {
  console.error(`error: no flag ${unknown}. Usage: deno task verify [--no-emulators]`);
  Deno.exit(2);
}

using scratch = scratchFolder();
const inScratch = (...names: string[]): string => join(scratch.path, ...names);

async function step(name: string, work: () => Promise<void>): Promise<void> {
  const start = performance.now();
  await work();
  console.log(`ok  ${name} (${Math.round((performance.now() - start) / 1000)} s)`);
}

async function test(variables: Record<string, string>, ...args: string[]): Promise<void> {
  const printed = await execute(DENO, ["task", "test", ...args], { env: variables });
  assert.match(printed, /^[1-9]\d* passed, 0 failed/m);
}

/** The variables that make `node` one version of Node. */
async function onNode(major: keyof typeof NODES): Promise<typeof env> {
  return { ...env, PATH: `${dirname((await fetchNode(NODES[major])).path)}${delimiter}${env.PATH}` };
}

/** Runs one version of npm. npm 12 needs Node 22 or later. */
async function npm(major: keyof typeof NPMS, args: string[], cwd: string): Promise<string> {
  const script = join(await fetchPackage("npm", NPMS[major]), "bin", "npm-cli.js");
  return await execute("node", [script, ...args], { cwd, env: await onNode(major === 11 ? 20 : 24) });
}

/** Installs the package into a folder of its own, and gives its command. */
async function installPackage(major: keyof typeof NPMS, ...source: string[]): Promise<string> {
  const prefix = Deno.makeTempDirSync({ dir: scratch.path });
  const flags = ["--global", "--offline", "--no-audit", "--no-fund", `--prefix=${prefix}`];
  await npm(major, ["install", ...flags, ...source], scratch.path);
  const installed = join(prefix, "lib/node_modules/mdspec");
  assert.ok(!existsSync(join(installed, "node_modules")), "the package has a dependency");
  assert.ok(existsSync(join(installed, "dist", PAYLOAD_FILE)), "the package cannot draw");
  assert.equal(await execute(join(prefix, "bin/mdspeci"), ["--version"]), `mdspec ${VERSION}\n`);
  return join(prefix, "bin/mdspec");
}

await step("a first run from source fetches only the program's own packages, quietly", async () => {
  using copy = copyOfSource();
  const options = { cwd: copy.root, env: { DENO_DIR: inScratch("cache") } };
  const { success, stdout, stderr } = await attempt(DENO, [
    "run",
    "-q",
    ...permissionFlags(LOOPBACK),
    "main.ts",
    "publish",
  ], options);
  assert.ok(success && /created/.test(stdout) && !/Download/.test(stderr), stderr);
  const [registry] = readdirSync(inScratch("cache", "npm"));
  const fetched = (name: string): boolean =>
    existsSync(inScratch("cache", "npm", registry, name)) &&
    readdirSync(inScratch("cache", "npm", registry, name)).some((version) => /^\d/.test(version));
  const names = ["yaml", "mermaid", "@resvg/resvg-wasm", "s3rver", "@tryfabric/martian", "esbuild"];
  assert.deepEqual(names.filter(fetched), ["yaml"]);
});

await step("compile", async () => {
  const given = Deno.env.get("DENORT_BIN");
  const { success, stderr } = await attempt(DENO, ["task", "compile", HOST], { env: { DENORT_BIN: given ?? DENO } });
  assert.ok(success, stderr);
  // Deno in place of denort yields a REPL, which must not pass for a binary.
  if (!given) assert.match(hostBinary(), /-node$/);
  assert.equal(JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).version, VERSION);
  assert.match(readFileSync(join(RELEASE, "THIRD_PARTY_LICENSES.txt"), "utf8"), /^isomorphic-git .*MIT/m);
});

await step("install.sh, and the single executable", async () => {
  await execute("sh", [join(RELEASE, "install.sh"), RELEASE, inScratch("bin")]);
  assert.equal(await execute(inScratch("bin", "mdspec"), ["--version"]), `mdspec ${VERSION}\n`);
  await test({ MDSPEC_BIN: hostBinary() }, "tests/e2e");
});

await step("install.sh refuses a binary that was changed", async () => {
  cpSync(RELEASE, inScratch("changed"), { recursive: true });
  appendFileSync(hostBinary().replace(RELEASE, inScratch("changed")), "\0");
  const { success, stderr } = await attempt("sh", [join(RELEASE, "install.sh"), inScratch("changed"), inScratch("no")]);
  assert.deepEqual([success, readdirSync(inScratch("no"))], [false, []]);
  assert.match(stderr, /does not match its checksum/);
});

await step("the package, from a tarball by npm 11 and 12, on Node 20, 22 and 24", async () => {
  using copy = copyOfSource();
  const tarball = copy.path((await npm(12, ["pack", "--silent"], copy.root)).trim());
  const commands = { 11: await installPackage(11, tarball), 12: await installPackage(12, tarball) };
  for (const [node, installer] of [[20, 11], [22, 11], [24, 12]] as const) {
    // The executable has passed the rest on Node 24.
    const tests = node === 20
      ? ["services", "network", "connections", "sign_in", "drawing"].map((name) => `tests/e2e/${name}_test.ts`)
      : PUBLISHING;
    await test({ ...await onNode(node), MDSPEC_BIN: commands[installer] }, ...tests);
  }
});

for (const major of [11, 12] as const) {
  await step(`the package, from a git URL by npm ${major}`, async () => {
    // One real build under npm is enough. The other installs share the release's.
    using copy = copyOfSource(major === 12 ? "real" : "copied");
    const command = await installPackage(major, ...FROM_GIT, copy.url);
    assert.equal(copy.builds(), 1);
    assert.match(await execute(command, ["publish"], { cwd: copy.root }), /^\d+ created/m);
  });
}

await step("deno install", async () => {
  const flags = [
    "--global",
    ...permissionFlags(LOOPBACK),
    "--config=deno.json",
    "--name=mdspec",
    `--root=${inScratch("deno")}`,
  ];
  await execute(DENO, ["install", ...flags, "main.ts"]);
  using folder = createDirectory({ ".mdspecmap": "mappings: [{ integration: folder }]\n", "a.md": "A\n" });
  assert.match(await execute(inScratch("deno/bin/mdspec"), ["plan"], { cwd: folder.root, env }), /1 to create/);
});

await step("GitHub's parser on every workflow, and the scripts of its jobs and the action", async () => {
  await test({ MDSPEC_BIN: hostBinary() }, "tests/real/github_test.ts");
});

if (await attempt("rsync", ["--version"]).catch(() => false)) {
  await step("the generated jobs under gitlab-ci-local", async () => {
    const MDSPEC_GITLAB = join(await fetchPackage("gitlab-ci-local", GITLAB_CI_LOCAL), "dist", "index.js");
    await test({ ...await onNode(24), MDSPEC_BIN: hostBinary(), MDSPEC_GITLAB }, "tests/real/gitlab_test.ts");
  });
} else console.log("not run  gitlab-ci-local: it needs rsync");

if (CEPH) await step("Ceph's gateway", () => test({ MDSPEC_BIN: hostBinary() }, "tests/real/ceph_test.ts"));
else console.log(`not run  Ceph's gateway: on Debian, "sh scripts/unpack_ceph.sh" fetches it`);

const usable = EMULATORS.filter(({ name, target, packages, installed }) => {
  const obstacle = Deno.args.includes("--no-emulators")
    ? "left out by --no-emulators"
    : !emulatorFor(target) || !installed()
    ? `it needs Linux on x64, with ${packages}`
    : undefined;
  if (obstacle) console.log(`not run  ${target} under ${name}: ${obstacle}`);
  return !obstacle;
});
const emulated = usable.map(({ target }) => join(RELEASE, binaryName(target, "node")));
if (usable.length > 0) {
  await step("compile for other systems", async () => {
    await execute(DENO, ["task", "compile", "--node", HOST, ...usable.map(({ target }) => target)]);
  });
  for (const [index, { name, target, prepare }] of usable.entries()) {
    await step(`${target} under ${name}`, async () => {
      prepare?.();
      await test({ MDSPEC_BIN: emulated[index] }, "tests/e2e");
    });
  }
  await step("each executable's ledger and pages, to the others", async () => {
    await test({ MDSPEC_BINS: [hostBinary(), ...emulated].join(",") }, "tests/e2e/platforms_test.ts");
  });
}
