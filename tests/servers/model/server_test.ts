import assert from "node:assert/strict";
import { MODEL, MODEL_KEY, ModelServer } from "./mod.ts";

const messages = [{ role: "user", content: "Hello" }];

async function status(server: ModelServer, path: string, headers: object, body: object): Promise<number> {
  const init = { method: "POST", headers: { "content-type": "application/json", ...headers } };
  return (await server.handle(new Request(`http://127.0.0.1${path}`, { ...init, body: JSON.stringify(body) }))).status;
}

Deno.test("the Messages API needs its key, version and limit, and has no system role", async () => {
  const server = new ModelServer();
  const headers = { "x-api-key": MODEL_KEY, "anthropic-version": "2023-06-01" };
  const body = { model: MODEL, max_tokens: 100, messages };
  const send = (changes: object, sent: object = headers) =>
    status(server, "/v1/messages", sent, { ...body, ...changes });
  assert.equal(await send({}), 200);
  assert.equal(await send({}, { ...headers, "x-api-key": "other" }), 401);
  assert.equal(await send({}, { "x-api-key": MODEL_KEY }), 400);
  assert.equal(await send({ max_tokens: undefined }), 400);
  assert.equal(await send({ messages: [{ role: "system", content: "Rules" }, ...messages] }), 400);
  assert.equal(await send({ messages: [{ role: "user", content: " " }] }), 400);
  assert.equal(await send({ model: "other" }), 404);
  assert.equal(server.calls.length, 1);
});

Deno.test("chat completions need a bearer key, and refuse the other protocol's keys and path", async () => {
  const server = new ModelServer({ provider: "openai" });
  const headers = { authorization: `Bearer ${MODEL_KEY}` };
  const body = { model: MODEL, messages };
  assert.equal(await status(server, "/v1/chat/completions", headers, body), 200);
  assert.equal(await status(server, "/v1/chat/completions", { "x-api-key": MODEL_KEY }, body), 401);
  assert.equal(await status(server, "/v1/chat/completions", headers, { ...body, system: "Rules" }), 400);
  assert.equal(await status(server, "/v1/messages", headers, body), 404);
});
