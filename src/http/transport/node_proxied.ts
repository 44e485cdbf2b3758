import undici, { type Dispatcher } from "undici";
import type { Sender } from "./node.ts";
import type { Proxies } from "./proxies.ts";
import type { ClientCertificate } from "./transport.ts";

/** Sends through the proxies, except to the hosts that go without. */
export function proxiedSender(proxies: Proxies, certificate?: ClientCertificate): Sender {
  const direct = new undici.Agent({ connect: certificate });
  // Plain HTTP is forwarded, as Deno does it: many proxies allow CONNECT to port 443 only.
  const proxied = new undici.EnvHttpProxyAgent({
    ...proxies,
    ...{ proxyTunnel: false },
    connect: certificate,
    requestTls: certificate,
  });
  return async ({ protocol, origin, pathname, search }, { method, headers, body, signal }) => {
    // undici would send HTTPS to the proxy for HTTP, when there is no other.
    const reply = await (protocol === "https:" && !proxies.httpsProxy ? direct : proxied).request({
      origin,
      path: pathname + search,
      method: method as Dispatcher.HttpMethod,
      headers,
      body,
      signal,
      // The client keeps the time.
      headersTimeout: 0,
      bodyTimeout: 0,
    });
    return { status: reply.statusCode, headers: reply.headers, body: reply.body };
  };
}
