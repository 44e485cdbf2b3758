// V8's compiled code for each part, which spares an executable the parsing. Loading it takes time too, so the parts
// that every short run needs hold only the functions that such a run calls. V8 compiles any other when it is called.
import { appendFileSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { link, type Parts } from "./link.ts";
import { execute, scratchFolder } from "./shell.ts";

/** Compiles a part, and at the end of the run adds the functions that were called to its cache. */
const COMPILE_AND_RECORD = `(source, name) => {
  const fs = require("node:fs");
  const file = require("node:path").join(__dirname, name + ".cache");
  const cachedData = fs.existsSync(file) ? fs.readFileSync(file) : undefined;
  const script = new (require("node:vm").Script)(source, { cachedData });
  process.setMaxListeners(0).on("exit", () => fs.writeFileSync(file, script.createCachedData()));
  return script.runInThisContext();
}`;

/** Run by Node. Compiles every function of each file. */
const COMPILE_WHOLE = `
for (const file of process.argv.slice(1)) {
  v8.setFlagsFromString("--no-lazy");
  const script = new vm.Script(fs.readFileSync(file, "utf8"));
  v8.setFlagsFromString("--lazy");
  fs.writeFileSync(file + ".cache", script.createCachedData());
}`;

const SPEC = `---
title: A spec
---
## Use

Some *plain* and **bold** words, \`code\`, <b>a tag</b>,
and [a link](https://example.com) or [two][two].

- A list
  1. within a list

> A quote

| A | table |
| - | ----- |
| 1 | 2     |

\`\`\`sh
code
\`\`\`

[two]: a.md
`;

/** Writes NAME.cache beside each part's file in a folder. They serve only this version of Node, on this platform. */
export async function writeCodeCaches(node: string, parts: Parts, folder: string): Promise<void> {
  const recorder = join(folder, "recorder.cjs");
  writeFileSync(recorder, link(parts, COMPILE_AND_RECORD));
  await makeShortRuns(node, recorder);
  const unused = Object.keys(parts).filter((name) => !existsSync(join(folder, `${name}.cache`)));
  await execute(node, ["--eval", COMPILE_WHOLE, ...unused], { cwd: folder });
}

/** Two publishes to a folder, a plan and a hook's check, in a repository of two specs. None of them sends a request. */
async function makeShortRuns(node: string, script: string): Promise<void> {
  using scratch = scratchFolder();
  const cwd = join(scratch.path, "repository");
  // The builder's own variables could name a ledger, a CI system or a repository.
  const system = Object.entries(Deno.env.toObject()).filter(([name]) => /^(path|systemroot)$/i.test(name));
  const env = {
    ...Object.fromEntries(system),
    GIT_CONFIG_NOSYSTEM: "1",
    MDSPEC_FOLDER_ROOT: join(scratch.path, "out"),
  };
  const run = (program: string, ...args: string[]): Promise<string> =>
    execute(program, args, { cwd, env, clearEnv: true });
  const commit = (): Promise<string> =>
    run("git", "-c", "user.name=mdspec", "-c", "user.email=mdspec@example.invalid", "commit", "-am", "Specs");
  mkdirSync(cwd);
  for (const name of ["a.md", "b.md"]) writeFileSync(join(cwd, name), SPEC);
  writeFileSync(join(cwd, ".mdspecmap"), "mappings:\n  - integration: folder\n");
  await run("git", "init");
  await run("git", "add", ".");
  await commit();
  await run(node, script, "publish");
  await run(node, script, "publish");

  appendFileSync(join(cwd, ".mdspecmap"), `  - { integration: notion, parent: "id:${"a".repeat(32)}" }\n`);
  await run(node, script, "plan");
  await commit();
  appendFileSync(join(cwd, "a.md"), "\nSee [its use](b.md#use).\n");
  await run("git", "add", "a.md");
  await run(node, script, "check", "--staged");
}
