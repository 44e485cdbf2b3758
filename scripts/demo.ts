// Publishes a copy of examples/ to the four local servers in one run, and then again to show that nothing is due.
import { handbook } from "../tests/e2e/handbook.ts";
import { runProgram } from "../tests/e2e/program.ts";
import { createDirectory } from "../tests/repository.ts";
import { startSandbox } from "../tests/servers/sandbox.ts";

await using sandbox = await startSandbox({ limits: true });
using copy = createDirectory(handbook(sandbox));
console.log(`Notion, Confluence, ClickUp and S3 are test servers on this machine.\n\n$ cat .mdspecmap`);
console.log(copy.read(".mdspecmap"));
for (let run = 0; run < 2 && Deno.exitCode === 0; run++) {
  console.log("$ mdspec publish");
  const { code, stdout, stderr } = await runProgram(["publish"], { cwd: copy.root, env: sandbox.env });
  // Progress would only repeat the result.
  console.log(stderr.replace(/^\[\d+\/\d+\].*\n/gm, "") + stdout);
  Deno.exitCode = code;
}
