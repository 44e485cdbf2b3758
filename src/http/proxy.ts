// Deno's fetch follows the proxy variables and Node's does not. This gives Node the same routes.

type Environment = Readonly<Record<string, string | undefined>>;

/** The proxy for each scheme, and the hosts that go without. Empty means none. */
export interface Proxies {
  httpProxy: string;
  httpsProxy: string;
  noProxy: string;
}

/** Reads the proxy variables as Deno does. Throws if one is not the address of a proxy that speaks `schemes`. */
export function readProxies(env: Environment, schemes: readonly string[]): Proxies {
  const firstSet = (...names: string[]): string | undefined =>
    names.flatMap((name) => [name, name.toLowerCase()]).find((name) => env[name]?.trim());
  const valueOf = (name: string | undefined): string => name ? env[name]!.trim() : "";
  const proxy = (name: string | undefined): string => {
    const typed = valueOf(name);
    const address = !typed || typed.includes("://") ? typed : `http://${typed}`;
    if (!address || URL.canParse(address) && schemes.includes(new URL(address).protocol.slice(0, -1))) return address;
    // The value is not shown: it may hold a password.
    throw new Error(
      `${name} is not a proxy's address. Write it as http://HOST:PORT (schemes: ${schemes.join(", ")}), or unset it.`,
    );
  };
  // A name stands for itself and its subdomains, with or without a dot before it; undici wants each spelled out.
  const hosts = valueOf(firstSet("NO_PROXY")).split(/[\s,]+/).filter(Boolean).map((host) => host.replace(/^\*?\./, ""));
  return {
    httpProxy: proxy(firstSet("HTTP_PROXY", "ALL_PROXY")),
    httpsProxy: proxy(firstSet("HTTPS_PROXY", "ALL_PROXY")),
    noProxy: hosts.includes("*") ? "*" : hosts.flatMap((host) => [host, `.${host}`]).join(","),
  };
}

/** A `fetch` for Node that goes through the proxies. It loads undici on the first request that may need one. */
export function fetchThrough(proxies: Proxies): typeof fetch {
  let tunnelled: Promise<typeof fetch> | undefined;
  return async (input, init) => {
    const url = input instanceof Request ? input.url : String(input);
    if (!(url.startsWith("https:") ? proxies.httpsProxy : proxies.httpProxy)) return await fetch(input, init);
    return await (await (tunnelled ??= openTunnel(proxies)))(input, init);
  };
}

async function openTunnel(proxies: Proxies): Promise<typeof fetch> {
  const { default: undici } = await import("undici");
  // Plain HTTP is forwarded, as Deno does it: many proxies allow CONNECT to port 443 only.
  const dispatcher = new undici.EnvHttpProxyAgent({ ...proxies, ...{ proxyTunnel: false } });
  // undici's own fetch, since a later Node's may not take this version's dispatcher.
  const send = undici.fetch as unknown as (input: unknown, init: object) => Promise<Response>;
  return (input, init) => send(input, { ...init, dispatcher });
}
