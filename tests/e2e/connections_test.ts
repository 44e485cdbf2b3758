// What a connection may do besides answering at once, as the real process meets it.
import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import { createDirectory } from "../repository.ts";
import { MemoryS3 } from "../servers/s3/mod.ts";
import { runProgram } from "./program.ts";
import { type Break, serveWire } from "./rig/wire.ts";

/** Publishes one spec to S3. `before` sees each request first, and may break its connection. */
async function publish(before: (request: Request) => Promise<Break | void> | Break | void, variables = {}) {
  const s3 = new MemoryS3();
  const methods: string[] = [];
  await using wire = await serveWire(async (request) => {
    methods.push(request.method);
    return await before(request) ?? s3.handle(request);
  });
  using folder = createDirectory({
    ".mdspecmap": `mappings: [{ integration: s3, parent: "s3://${s3.ids.s3_bucket}/docs" }]\n`,
    "a.md": "Text\n",
  });
  const env = { ...folder.env, ...s3.env(wire.origin), ...variables };
  const { code, stdout, stderr } = await runProgram(["publish", "--debug"], { cwd: folder.root, env });
  return { code, output: stdout + stderr, methods, objects: s3.objects.size };
}

Deno.test("a reply that takes longer than an idle connection is kept is waited for", {
  // The wait is real, and only Node's transport has such a limit.
  ignore: !Deno.env.has("MDSPEC_BIN"),
}, async () => {
  const { code, output, methods } = await publish(({ method }) => method === "PUT" ? setTimeout(4500) : undefined);
  assert.deepEqual([code, methods], [0, ["GET", "PUT"]], output);
});

Deno.test("a reply that is cut short is not taken for a whole one", async () => {
  const breaks: Break[] = ["cut"];
  const { code, output, methods, objects } = await publish(() => breaks.pop());
  assert.deepEqual([code, methods, objects], [0, ["GET", "GET", "PUT"], 1], output);
  assert.match(output, /GET \S+: connection lost/);
});

Deno.test("a token that no header can hold is refused at once, and is not shown", async () => {
  const { code, output, methods } = await publish(() => {}, { AWS_SESSION_TOKEN: "pasted\u200btoken" });
  assert.deepEqual([code, methods], [1, []], output);
  assert.match(output, /header x-amz-security-token has a character that no header can hold/);
  assert.doesNotMatch(output, /pasted/);
});
