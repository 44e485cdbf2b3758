import assert from "node:assert/strict";
import { HttpError, Interrupted, ServiceDown, UnknownOutcome } from "../../src/http/mod.ts";
import { drive, reply, simulate, URL_A } from "./simulation.ts";

const POST = { method: "POST", body: "text" };

function nodeError(code: string, message = code) {
  return new TypeError("fetch failed", { cause: Object.assign(new Error(message), { code }) });
}

Deno.test("a 5xx is retried five times with growing waits, then returned", async () => {
  const { client, network, sent } = simulate(() => reply(502, {}, "bad gateway"));
  const response = await client.fetch(URL_A);
  assert.deepEqual([response.status, await response.text(), response.url], [502, "bad gateway", URL_A]);
  for (let retry = 0; retry < 5; retry++) {
    const ratio = (sent[retry + 1] - sent[retry]) / 1000 / 2 ** retry;
    assert.ok(ratio > 1 && ratio <= 1.5);
  }
  assert.deepEqual(network.usage().map(({ requests, retries }) => [requests, retries]), [[6, 5]]);
});

Deno.test("a 4xx is returned at once, and the caller can overrule either default", async () => {
  const { client, sent } = simulate((_, count) => reply([409, 409, 200, 500][count - 1], {}, "conflict"));
  assert.equal((await client.fetch(URL_A)).status, 409);
  assert.equal((await client.fetch(URL_A, { ...POST, retry: (_, text) => text === "conflict" })).status, 200);
  assert.equal((await client.fetch(URL_A, { ...POST, retry: () => false })).status, 500);
  assert.equal(sent.length, 4);
});

for (
  const [name, refusal, least] of [
    ["a Retry-After above a minute", reply(429, { "retry-after": 150 }), 150_000],
    ["a 529", reply(529, { "retry-after": 7 }), 7000],
    ["an absurd Retry-After", reply(429, { "retry-after": "9223372036854775807" }), 60_000],
    ["a Retry-After that makes no sense", reply(429, { "retry-after": "-1" }), 1000],
    ["S3's SlowDown", reply(503, {}, "<Error><Code>SlowDown</Code></Error>"), 1000],
    [
      "a Retry-After date",
      reply(429, { date: "Thu, 01 Jan 2026 00:00:00 GMT", "retry-after": "Thu, 01 Jan 2026 00:00:20 GMT" }),
      20_000,
    ],
    [
      "a Reset alone",
      reply(429, {
        date: "Thu, 01 Jan 2026 00:00:00 GMT",
        "x-ratelimit-remaining": 0,
        "x-ratelimit-reset": "2026-01-01T00:02Z",
      }),
      120_000,
    ],
  ] as const
) {
  Deno.test(`the whole queue waits after ${name}`, async () => {
    const { client, sent, waits } = simulate((_, count) => count === 1 ? refusal : reply(200));
    assert.deepEqual(await drive(client, 4, 4), []);
    assert.equal(sent.length, 5);
    assert.ok(sent[1] > least && sent[4] <= least + 500, `${sent}`);
    assert.equal(waits.length, 1);
  });
}

Deno.test("retries after bare 429s outlast a one-minute window", async () => {
  const run = simulate(() => reply(run.elapsed() < 60_000 ? 429 : 200));
  assert.deepEqual(await drive(run.client, 20, 4), []);
});

Deno.test("every kind of body is sent again whole", async () => {
  const bodies: string[] = [];
  const { client } = simulate(async (request, count) => {
    bodies.push(await request.text());
    return reply(count % 2 ? 429 : 200);
  });
  const form = new FormData();
  form.set("file", new Blob(["payload"]), "a.txt");
  for (const body of ["payload", new TextEncoder().encode("payload"), form, new Blob(["payload"]).stream()]) {
    await client.fetch(URL_A, { method: "POST", body });
  }
  await client.fetch(new Request(URL_A, { method: "PUT", body: "payload" }));
  assert.equal(bodies.filter((body) => body.includes("payload")).length, 10);
});

Deno.test("a create is not resent after a 5xx or a lost connection", async () => {
  const lost = new TypeError("error sending request for url (http://127.0.0.1/certificate/ENOTFOUND): closed");
  for (const outcome of [reply(503, { "retry-after": 1 }), nodeError("ECONNRESET"), lost]) {
    const { client, sent } = simulate(() => outcome instanceof Error ? Promise.reject(outcome) : outcome);
    await assert.rejects(client.fetch(URL_A, POST), UnknownOutcome);
    assert.equal(sent.length, 1);
  }
});

Deno.test("a create is resent when provably nothing was sent", async () => {
  for (
    const error of [
      nodeError("ENOTFOUND"),
      nodeError("UND_ERR_CONNECT_TIMEOUT"),
      new TypeError("fetch failed", { cause: new AggregateError([nodeError("ECONNREFUSED").cause]) }),
      new TypeError("error sending request: client error (Connect): dns error: failed to lookup address information"),
    ]
  ) {
    const { client } = simulate((_, count) => count === 1 ? Promise.reject(error) : reply(201));
    assert.equal((await client.fetch(URL_A, POST)).status, 201);
  }
});

Deno.test("a certificate error is not retried and names the cure", async () => {
  for (const error of [nodeError("DEPTH_ZERO_SELF_SIGNED_CERT"), new TypeError("invalid peer certificate: Expired")]) {
    const { client, sent } = simulate(() => Promise.reject(error));
    await assert.rejects(client.fetch(URL_A), /Wiki \(127.0.0.1:8100\).*DENO_CERT.*NODE_EXTRA_CA_CERTS/);
    assert.equal(sent.length, 1);
  }
});

Deno.test("once resends only while nothing is found, and looks after the last attempt", async () => {
  for (const savedAt of [1, 3, 6, 7]) {
    const { client, sent } = simulate(() => reply(500));
    const result = client.once(
      () => client.fetch(URL_A, POST).then(() => "created"),
      () => Promise.resolve(sent.length === savedAt ? "found" : undefined),
    );
    if (savedAt === 7) await assert.rejects(result, UnknownOutcome);
    else assert.equal(await result, "found");
    assert.equal(sent.length, Math.min(savedAt, 6));
  }
});

Deno.test("once does not resend when it cannot look", async () => {
  const { client, sent } = simulate(() => reply(500));
  await assert.rejects(client.once(() => client.fetch(URL_A, POST), () => Promise.reject(new Error("blind"))), /blind/);
  assert.equal(sent.length, 1);
});

Deno.test("a service that is down fails fast, and gets another chance a minute later", async () => {
  const { client, sent, clock } = simulate((_, count) => reply(count <= 18 ? 503 : 200));
  for (let spec = 0; spec < 3; spec++) await client.fetch(URL_A);
  for (let spec = 0; spec < 100; spec++) await assert.rejects(client.fetch(URL_A), ServiceDown);
  assert.equal(sent.length, 18);
  await clock.sleep(60_000);
  assert.equal((await client.fetch(URL_A)).status, 200);
});

Deno.test("requests that always get 500 do not stop the others", async () => {
  const { client } = simulate((request) => reply(request.method === "PUT" ? 500 : 200));
  const poisonous = Array.from({ length: 4 }, () => client.fetch(URL_A, { method: "PUT" }));
  await client.fetch(URL_A);
  await Promise.all(poisonous);
  await client.fetch(URL_A, { method: "PUT" });
  assert.equal((await client.fetch(URL_A)).status, 200);
});

Deno.test("an interrupt ends waits, but not requests in flight or those that need no wait", async () => {
  const interrupt = new AbortController();
  const { client, network, clock, elapsed } = simulate(
    (request, _, clock) => request.method === "PUT" ? reply(500) : clock.sleep(500).then(() => reply(200)),
    { preflight: false },
    { signal: interrupt.signal },
  );
  const paced = network.client({ service: "Paced", budgetKey: "paced", perMinute: 1 });
  await paced.fetch(URL_A);
  const waiting = [paced.fetch(URL_A), client.fetch(URL_A, { method: "PUT" })];
  const inFlight = client.fetch(URL_A);
  await clock.sleep(100);
  interrupt.abort();
  await Promise.all(waiting.map((request) => assert.rejects(request, Interrupted)));
  assert.equal(elapsed(), 600);
  assert.deepEqual([(await inFlight).status, (await client.fetch(URL_A)).status], [200, 200]);
});

Deno.test("a request cancelled in the queue is never sent", async () => {
  const { client, clock, sent } = simulate(() => reply(200), { perMinute: 1 });
  await client.fetch(URL_A);
  const cancel = new AbortController();
  const queued = client.fetch(URL_A, { signal: cancel.signal });
  await clock.sleep(10);
  cancel.abort(new Error("no longer needed"));
  await assert.rejects(queued, /no longer needed/);
  await client.fetch(URL_A);
  assert.deepEqual(sent, [0, 60_000]);
});

Deno.test("redirects are followed within the origin only, and never turn a write into a read", async () => {
  const places: Record<string, string> = { "/a": "/b", "/away": "http://127.0.0.1:8200/b", "/loop": "/loop" };
  const origins = new Set<string>();
  const { client } = simulate((request) => {
    const { pathname, origin } = new URL(request.url);
    origins.add(origin);
    return places[pathname] ? reply(302, { location: places[pathname] }) : reply(200, {}, pathname);
  });
  assert.equal(await (await client.fetch(URL_A)).text(), "/b");
  assert.equal((await client.fetch(URL_A, POST)).status, 302);
  await assert.rejects(client.fetch(new URL("/away", URL_A)), /redirected to http:\/\/127.0.0.1:8200/);
  await assert.rejects(client.fetch(new URL("/loop", URL_A)), /too many redirects/);
  assert.deepEqual([...origins], ["http://127.0.0.1:8100"]);
});

Deno.test("an oversized reply is refused, and a create that got one has an unknown outcome", async () => {
  const { client, sent } = simulate(() => reply(200, {}, "x".repeat(11)), { maxResponseBytes: 10 });
  await assert.rejects(client.fetch(URL_A), /larger than 10 bytes/);
  await assert.rejects(client.fetch(URL_A, POST), UnknownOutcome);
  assert.equal(sent.length, 2);
});

Deno.test("secrets stay out of errors and debug lines, in any encoding", async () => {
  const secret = "pk_12/34+56 seCRET";
  const lines: string[] = [];
  const { client, network } = simulate(() => reply(500, {}, `bad ${secret}`), { secrets: [secret] }, {
    onRequest: (line) => lines.push(line),
  });
  const clean = (error: Error) => error instanceof HttpError && !error.message.includes("seCRET");
  await assert.rejects(client.fetch(`${URL_A}/${encodeURIComponent(secret)}`, POST), clean);
  await assert.rejects(client.fetch(URL_A, { headers: { authorization: `${secret}\nx` } }), clean);
  assert.deepEqual(lines, ["Wiki (127.0.0.1:8100): POST /a/[redacted]: HTTP 500 (0 ms)"]);
  for (const user of ["a", "ab", "abc"]) assert.match(network.redact(btoa(`${user}:${secret}`)), /^.{2,8}\[redacted]/);
  assert.equal(network.redact("at https://me:p@ss@127.0.0.1/a@b"), "at https://[redacted]@127.0.0.1/a@b");
});
