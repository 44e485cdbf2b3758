// These only work out where a request would go; none is sent.
import assert from "node:assert/strict";
import { chooseEndpoint } from "../../src/agents/endpoint.ts";

const KEYS = { ANTHROPIC_API_KEY: "sk-ant-a", OPENAI_API_KEY: "sk-proj-o" };
const LOCAL = "http://127.0.0.1:11434";

function chosen(model: string, env: Record<string, string>): [string, string | undefined] {
  const { url, key } = chooseEndpoint(model, (name) => env[name]);
  return [url.href, key];
}

Deno.test("a vendor's key goes to that vendor's address only", () => {
  assert.deepEqual(chosen("claude-x", KEYS), ["https://api.anthropic.com/v1/messages", "sk-ant-a"]);
  assert.deepEqual(chosen("gpt-5", KEYS), ["https://api.openai.com/v1/chat/completions", "sk-proj-o"]);
  assert.deepEqual(chosen("claude-x", { ...KEYS, ANTHROPIC_BASE_URL: LOCAL }), [`${LOCAL}/v1/messages`, "sk-ant-a"]);
  assert.deepEqual(chosen("x", { ...KEYS, OPENAI_BASE_URL: LOCAL }), [`${LOCAL}/v1/chat/completions`, "sk-proj-o"]);
  const own = { ...KEYS, MDSPEC_MODEL_URL: LOCAL };
  for (const model of ["claude-x", "gpt-5", "llama3"]) {
    assert.equal(chosen(model, own)[1], undefined);
    assert.equal(chosen(model, { ...own, MDSPEC_MODEL_KEY: "ours" })[1], "ours");
  }
  assert.throws(() => chosen("gpt-5", { ANTHROPIC_API_KEY: "sk-ant-a" }), /OPENAI_API_KEY is not set/);
  assert.throws(() => chosen("gpt-5", { MDSPEC_MODEL_KEY: "sk-ant-a" }), /another vendor's key/);
  assert.throws(() => chosen("claude-x", { MDSPEC_MODEL_KEY: "sk-proj-o" }), /another vendor's key/);
});

Deno.test("a local model with no address is not sent to a vendor", () => {
  for (const model of ["llama3", "gpt-oss:20b"]) assert.throws(() => chosen(model, KEYS), /Set MDSPEC_MODEL_URL/);
});

Deno.test("an address may be a host, a base or the whole endpoint", () => {
  for (const [model, route] of [["claude-x", "messages"], ["llama3", "chat/completions"]]) {
    for (const path of ["", "/", "/v1", "/v1/", `/v1/${route}`]) {
      assert.equal(chosen(model, { MDSPEC_MODEL_URL: LOCAL + path })[0], `${LOCAL}/v1/${route}`);
    }
  }
  assert.equal(chosen("x", { MDSPEC_MODEL_URL: `${LOCAL}/ai?v=1` })[0], `${LOCAL}/ai/chat/completions?v=1`);
});

Deno.test("a bad variable is named, and no secret is quoted", () => {
  const faults = [
    ["MDSPEC_MODEL_URL", "localhost:11434/hush"],
    ["MDSPEC_MODEL_URL", "http://user:hush@127.0.0.1"],
    ["MDSPEC_MODEL_KEY", "hush\nhush"],
    ["MDSPEC_MODEL_PROVIDER", "constructor"],
    ["MDSPEC_MODEL_MAX_TOKENS", "8k"],
  ];
  for (const [name, value] of faults) {
    assert.throws(
      () => chosen("x", { MDSPEC_MODEL_URL: LOCAL, [name]: value }),
      ({ message }: Error) => message.startsWith(name) && !message.includes("hush"),
    );
  }
});
