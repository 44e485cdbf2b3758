// Node's `fetch` ignores the proxy variables, gives up after five minutes, repeats a request that got a 421, and adds
// `Cache-Control: no-cache` to a conditional PUT, which S3 may store on the object. `node:http` and undici do none of
// that. The first starts 40 ms sooner, and only the second knows proxies.
import type { Readable } from "node:stream";
import type { Proxies } from "./proxies.ts";
import { BODILESS, type ClientCertificate, type Incoming, type Transport } from "./transport.ts";

/** A reply as either library gives it. */
export interface Received {
  status: number;
  headers: Record<string, string | string[] | undefined>;
  body: Readable;
}

/** Sends a request once, over connections that it keeps open. */
export type Sender = (url: URL, init: Parameters<Transport>[1]) => Promise<Received>;

const USUAL_HEADERS = { "accept": "*/*", "accept-encoding": "gzip", "user-agent": "mdspec" };

/** A transport for Node. It loads its library at the first request. */
export function nodeTransport(proxies: Proxies): Transport {
  const opened = new Map<ClientCertificate | undefined, Promise<Sender>>();
  const open = async (certificate?: ClientCertificate): Promise<Sender> =>
    proxies.httpProxy || proxies.httpsProxy
      ? (await import("./node_proxied.ts")).proxiedSender(proxies, certificate)
      : (await import("./node_direct.ts")).directSender(certificate);
  return async (url, init) => {
    if (!opened.has(init.certificate)) opened.set(init.certificate, open(init.certificate));
    const send = await opened.get(init.certificate)!;
    return incoming(await send(new URL(url), { ...init, headers: { ...USUAL_HEADERS, ...init.headers } }), init.method);
  };
}

async function incoming({ status, headers, body }: Received, method: string): Promise<Incoming> {
  // Whoever reads the body hears of its failure. If nobody does, it must not end the process.
  body.on("error", () => {});
  const head = {
    status,
    statusText: "",
    // undici reads a value as UTF-8, and a header holds only bytes.
    headers: Object.entries(headers).map(([name, values = []]): [string, string] => [
      name,
      [values].flat().join(", ").replace(/[\u0100-\uffff]+/g, encodeURIComponent),
    ]),
  };
  const isEmpty = method === "HEAD" || BODILESS.has(status) || headers["content-length"] === "0";
  if (isEmpty || !/^(x-)?gzip$/i.test(String(headers["content-encoding"]))) return { ...head, body };
  const [{ pipeline }, { createGunzip }] = await Promise.all([import("node:stream"), import("node:zlib")]);
  return { ...head, body: pipeline(body, createGunzip(), () => {}) };
}
