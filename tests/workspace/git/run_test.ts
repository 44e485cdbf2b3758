import assert from "node:assert/strict";
import { runGit } from "../../../src/workspace/mod.ts";
import { createRepository } from "../../repository.ts";
import { gitOf } from "../opened.ts";

Deno.test("passes input and arguments to git as they are", async () => {
  using repo = createRepository();
  const { checkout } = gitOf(repo);
  const { text } = await runGit(checkout, ["hash-object", "-w", "--stdin"], { input: "é" });
  assert.equal(repo.git("cat-file", "blob", text.trim()), "é");
  await runGit(checkout, ["config", "test.value", "$HOME; *"]);
  assert.equal(repo.git("config", "test.value"), "$HOME; *");
});

Deno.test("reaches no remote unless asked to", async () => {
  using repo = createRepository();
  const list = async (network: boolean) => (await runGit(gitOf(repo).checkout, ["ls-remote", "."], { network })).ok;
  assert.deepEqual([await list(false), await list(true)], [false, true]);
});

Deno.test("keeps credentials out of errors", async () => {
  using repo = createRepository();
  const { error } = await runGit(gitOf(repo).checkout, ["https://user:s3cr@t@127.0.0.1/a.git?token=s3cr"]);
  assert.match(error, /'https:\/\/127\.0\.0\.1\/a\.git' is not a git command/);
});

Deno.test("stops a git that takes too long", async () => {
  using repo = createRepository();
  const result = await runGit(gitOf(repo).checkout, ["-c", "alias.wait=!sleep 2", "wait"], { timeoutMs: 50 });
  assert.deepEqual([result.ok, result.error], [false, "git took too long and was stopped"]);
});
