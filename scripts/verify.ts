// Builds the release, installs it in each way that the docs offer, and runs the end-to-end tests on what was installed.
// It downloads no runtime: without DENORT_BIN, the binary is the Node one.
import assert from "node:assert/strict";
import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { parse } from "yaml";
import { VERSION } from "../src/cli/version.ts";
import { createDirectory, createRepository } from "../tests/repository.ts";
import { attempt, execute, ROOT, scratchFolder } from "./release/shell.ts";
import { hostBinary, RELEASE } from "./release/targets.ts";

const DENO = Deno.execPath();
const PUBLISHING = "tests/e2e/services_test.ts";
/** With this Deno on PATH, the package's `prepare` script needs no registry. */
const env = { PATH: `${dirname(DENO)}${delimiter}${Deno.env.get("PATH")}`, npm_config_update_notifier: "false" };

using scratch = scratchFolder();
const inScratch = (...names: string[]): string => join(scratch.path, ...names);

async function step(name: string, work: () => Promise<void>): Promise<void> {
  await work();
  console.log(`ok  ${name}`);
}

async function testWith(program: string, tests: string): Promise<void> {
  assert.equal(await execute(program, ["--version"], { cwd: scratch.path }), `mdspec ${VERSION}\n`);
  await execute(DENO, ["task", "test", "--parallel", tests], { env: { MDSPEC_BIN: program } });
}

async function installPackage(source: string, prefix: string): Promise<void> {
  const flags = ["--global", "--offline", "--no-audit", "--no-fund", `--prefix=${prefix}`];
  await execute("npm", ["install", ...flags, source], { cwd: scratch.path, env });
  assert.ok(!existsSync(join(prefix, "lib/node_modules/mdspec/node_modules")), "the package has a dependency");
  assert.equal(await execute(join(prefix, "bin/mdspeci"), ["--version"]), `mdspec ${VERSION}\n`);
  await testWith(join(prefix, "bin/mdspec"), PUBLISHING);
}

await step("compile", async () => {
  const given = Deno.env.get("DENORT_BIN");
  const { success, stderr } = await attempt(DENO, ["task", "compile"], { env: { DENORT_BIN: given ?? DENO } });
  assert.ok(success, stderr);
  // Deno in place of denort yields a REPL, which must not pass for a binary.
  if (!given) assert.match(hostBinary(), /-node$/);
  assert.equal(JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).version, VERSION);
  assert.match(readFileSync(join(RELEASE, "THIRD_PARTY_LICENSES.txt"), "utf8"), /^isomorphic-git .*MIT/m);
});

await step("install.sh, and the single executable", async () => {
  await execute("sh", [join(RELEASE, "install.sh"), RELEASE, inScratch("bin")]);
  await testWith(inScratch("bin", "mdspec"), "tests/e2e");
});

await step("install.sh refuses a binary that was changed", async () => {
  cpSync(RELEASE, inScratch("changed"), { recursive: true });
  appendFileSync(hostBinary().replace(RELEASE, inScratch("changed")), "\0");
  const { success, stderr } = await attempt("sh", [join(RELEASE, "install.sh"), inScratch("changed"), inScratch("no")]);
  assert.deepEqual([success, readdirSync(inScratch("no"))], [false, []]);
  assert.match(stderr, /does not match its checksum/);
});

await step("the package, from a tarball", async () => {
  const name = await execute("npm", ["pack", "--silent", `--pack-destination=${scratch.path}`], { env });
  await installPackage(inScratch(name.trim()), inScratch("tarball"));
});

await step("the package, from a git URL", async () => {
  // A repository of its own, so that what is tested is the working tree.
  using copy = createRepository();
  for (const name of readdirSync(ROOT).filter((name) => !/^(\.git|\.mdspec|dist|node_modules)$/.test(name))) {
    cpSync(join(ROOT, name), copy.path(name), { recursive: true });
  }
  copy.commit();
  await installPackage(`git+${pathToFileURL(copy.root).href}`, inScratch("git"));
});

await step("deno install", async () => {
  const flags = ["--global", "--allow-all", "--config=deno.json", "--name=mdspec", `--root=${inScratch("deno")}`];
  await execute(DENO, ["install", ...flags, "main.ts"]);
  using folder = createDirectory({ ".mdspecmap": "mappings: [{ integration: folder }]\n", "a.md": "A\n" });
  assert.match(await execute(inScratch("deno/bin/mdspec"), ["plan"], { cwd: folder.root, env }), /1 to create/);
});

await step("the action's scripts, with an argument that a shell would run", async () => {
  const name = "$(touch ran) a.md";
  using folder = createDirectory({ ".mdspecmap": "mappings: [{ integration: folder }]\n", [name]: "A\n", "b.md": "" });
  const inputs = { ...env, GITHUB_ACTION_PATH: ROOT, INPUT_COMMAND: "check", INPUT_ARGS: `--json\n${name}\n` };
  let printed = "";
  for (const { run } of parse(readFileSync(join(ROOT, "action.yml"), "utf8")).runs.steps) {
    printed = await execute("bash", ["-eo", "pipefail", "-c", run], { cwd: folder.root, env: inputs });
  }
  assert.deepEqual([JSON.parse(printed).specs, existsSync(folder.path("ran"))], [1, false]);
});
