import assert from "node:assert/strict";
import { type OpenApiNode, requestValidator } from "./openapi.ts";

const ignore = !Deno.env.get("MDSPEC_CONTRACTS");

function faults(method: string, target: string, body?: unknown, amend?: (document: OpenApiNode) => void) {
  const [path, query] = target.split("?");
  return requestValidator("clickup-v2.json", amend)!({ method, path, query: new URLSearchParams(query), body });
}

Deno.test("a request is checked for its operation, query and body", { ignore }, () => {
  assert.deepEqual(faults("GET", "/v2/list/1/task?page=2&tags[]=7&tags[]=a"), []);
  assert.deepEqual(faults("PATCH", "/v2/task/1"), ["unknown operation PATCH /v2/task/1"]);
  assert.deepEqual(faults("GET", "/v2/list/1/task?page=x&a=1"), ["query.page must be integer", "query.a is unknown"]);
  assert.deepEqual(faults("PUT", "/v2/task/1", { name: 1 }), ["body.name must be string"]);
  assert.deepEqual(faults("PUT", "/v2/task/1"), ["body is required"]);
});

Deno.test("an amendment holds only for those who ask for it", { ignore }, () => {
  assert.deepEqual(faults("GET", "/extra", undefined, ({ paths }) => paths["/extra"] = { get: {} }), []);
  assert.deepEqual(faults("GET", "/extra"), ["unknown operation GET /extra"]);
});
