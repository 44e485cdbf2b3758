import { Buffer } from "node:buffer";
import { classify, type Failure } from "./failure.ts";
import type { RunContext } from "./run_context.ts";
import { BODILESS, type ClientCertificate, type Transport } from "./transport/transport.ts";

/** A request that can be sent any number of times. */
export interface Outgoing {
  url: URL;
  method: string;
  /** By name, in lower case. */
  headers: Readonly<Record<string, string>>;
  body?: Uint8Array<ArrayBuffer>;
  signal?: AbortSignal;
  certificate?: ClientCertificate;
}

/** A reply, read to its end. */
export interface Reply {
  kind: "reply";
  status: number;
  statusText: string;
  /** By name, in lower case. */
  headers: ReadonlyMap<string, string>;
  bytes: Uint8Array<ArrayBuffer>;
}

/** Bounds on one exchange. */
export interface Limits {
  timeoutMs: number;
  maxResponseBytes: number;
}

/** Turns the arguments of `fetch` into a request that can be replayed. */
export async function replayable(input: string | URL | Request, init: RequestInit): Promise<Outgoing> {
  const request = input instanceof Request ? input : undefined;
  const url = new URL(request?.url ?? String(input));
  if (url.protocol !== "http:" && url.protocol !== "https:") throw new TypeError("the URL must start with https://");
  if (url.username || url.password) throw new TypeError("the URL must not hold a user name or password");
  const headers = new Headers(init.headers ?? request?.headers);
  const given = init.body ?? request?.body ?? undefined;
  const body = given === undefined ? undefined : await encoded(given, headers);
  return {
    url,
    method: (init.method ?? request?.method ?? "GET").toUpperCase(),
    headers: Object.fromEntries(headers),
    body,
    signal: init.signal ?? request?.signal,
  };
}

/** The bytes of a body. Its type goes into the headers, unless they name one. */
async function encoded(body: BodyInit, headers: Headers): Promise<Uint8Array<ArrayBuffer>> {
  const carrier = new Response(body);
  const type = carrier.headers.get("content-type");
  if (type && !headers.has("content-type")) headers.set("content-type", type);
  return new Uint8Array(await carrier.arrayBuffer());
}

/** Sends a request once and reads the whole reply within the time-out. Never rejects. */
export function exchange(run: RunContext, request: Outgoing, limits: Limits): Promise<Reply | Failure> {
  return new Promise((resolve) => {
    const connection = new AbortController();
    const deadline = new AbortController();
    const finish = (result: Reply | Failure): void => {
      request.signal?.removeEventListener("abort", cancel);
      deadline.abort("finished");
      if (result.kind !== "reply") connection.abort();
      resolve(result);
    };
    const cancel = (): void => finish({ kind: "lost", cause: "cancelled" });
    request.signal?.addEventListener("abort", cancel);
    run.timer.sleep(limits.timeoutMs, deadline.signal).then(
      () => finish({ kind: "lost", cause: `timed out after ${Math.ceil(limits.timeoutMs / 1000)} s` }),
      () => {/* finished in time */},
    );
    transfer(run.fetch, request, limits.maxResponseBytes, connection.signal)
      .then(finish, (error) => finish(classify(error)));
  });
}

async function transfer(
  send: Transport,
  { url, method, headers, body, certificate }: Outgoing,
  maxBytes: number,
  signal: AbortSignal,
): Promise<Reply | Failure> {
  const response = await send(url.href, { method, headers, body, signal, redirect: "manual", certificate });
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    size += chunk.length;
    if (size > maxBytes) return { kind: "oversized", cause: `the reply is larger than ${maxBytes} bytes` };
    chunks.push(chunk);
  }
  const { status, statusText } = response;
  if (status > 599) return { kind: "lost", cause: `HTTP ${status}` };
  return { kind: "reply", status, statusText, headers: new Map(response.headers), bytes: Buffer.concat(chunks, size) };
}

/** A fresh `Response` holding the reply. */
export function toResponse({ status, statusText, headers, bytes }: Reply, url: URL): Response {
  // Runtimes read reason phrases in encodings that their own Response constructor then refuses.
  const init = { status, statusText: statusText.replace(/[^ -~]/g, ""), headers: [...headers] };
  return Object.defineProperty(new Response(BODILESS.has(status) ? null : bytes, init), "url", { value: url.href });
}

/** The reply's body as text. */
export function textOf(reply: Reply): string {
  return new TextDecoder().decode(reply.bytes);
}
