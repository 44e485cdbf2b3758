import assert from "node:assert/strict";
import { UnknownOutcome } from "../../src/http/mod.ts";
import { listen } from "../servers/server.ts";
import { VirtualClock } from "../virtual_clock.ts";
import { reply, simulate } from "./simulation.ts";

const unused = () => reply(500);

Deno.test("a refused connection is retried for a create, and the error names host and cause", async () => {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  listener.close();
  const { client } = simulate(unused, {}, { fetch });
  await assert.rejects(
    client.fetch(`http://127.0.0.1:${listener.addr.port}/a`, { method: "POST" }),
    /Wiki \(127.0.0.1:\d+\): POST \/a: connection refused, after 5 retries/,
  );
});

Deno.test("a connection dropped after a create leaves its outcome unknown", async () => {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const dropped = listener.accept().then(async (connection) => {
    await connection.read(new Uint8Array(4096));
    connection.close();
  });
  const { client } = simulate(unused, {}, { fetch });
  await assert.rejects(client.fetch(`http://127.0.0.1:${listener.addr.port}/a`, { method: "POST" }), UnknownOutcome);
  await dropped;
});

Deno.test("the time-out covers a body that stalls", async () => {
  const timer = new VirtualClock();
  const { client } = simulate(() => new Response(new ReadableStream()), { timeoutMs: 5000 }, { timer });
  await assert.rejects(client.fetch("http://127.0.0.1:8100/a"), /timed out after 5 s, after 5 retries/);
});

Deno.test("virtual time passing during real I/O fires no time-out", async () => {
  await using server = listen(() => Promise.resolve(new Response(null, { status: 204 })), { latency: 20 });
  const { client, clock, network } = simulate(unused, {}, { fetch });
  const [response] = await Promise.all([client.fetch(server.origin), clock.sleep(3_600_000)]);
  assert.deepEqual([response.status, network.usage()[0].requests], [204, 1]);
});
