import type { Checkout } from "./checkout.ts";
import { type Config, configOf } from "./config.ts";

/** A hosted repository. `host` and `path` are the same whichever way it was cloned. */
export interface Hosted {
  host: string;
  path: string;
  /** Where its web pages start. */
  site: string;
  layout: "github" | "gitlab" | "bitbucket" | "bitbucket-server" | "azure" | "gitea";
}

/** Where a remote is. */
export type Address = Hosted | { directory: string };

/** The names of the remotes, "origin" first. */
export function remoteNames(checkout: Checkout): string[] {
  const names = [...configOf(checkout).keys()].flatMap((key) => /^remote\.(.+)\.url$/.exec(key)?.[1] ?? []);
  return names.sort((a, b) => Number(b === "origin") - Number(a === "origin"));
}

/** The remote that the repository was cloned from. */
export function remoteOf(checkout: Checkout): { name: string; address: Address } | undefined {
  const [name] = remoteNames(checkout);
  const config = configOf(checkout);
  const url = name && config.get(`remote.${name}.url`);
  return url ? { name, address: parseAddress(expandShorthand(url, config)) } : undefined;
}

/** Expands "gh:acme/docs" and the like. A rewrite of a real host is one machine's mirror, and says nothing. */
function expandShorthand(url: string, config: Config): string {
  if (!/^[\w-]+:(?!\/\/)/.test(url)) return url;
  for (const [key, prefix] of config) {
    const base = /^url\.(.+)\.insteadof$/.exec(key)?.[1];
    if (base && url.startsWith(prefix)) return base + url.slice(prefix.length);
  }
  return url;
}

const URL_FORM = /^([a-z][a-z0-9+.-]*):\/\/(?:[^/]*@)?(\[[^\]]*\]|[^/:]*)(?::(\d*))?([^?#]*)/i;
const SCP_FORM = /^(?:[^/]*@)?(\[[^\]]*\]|[^/:\\]{2,}):(.*)$/;

function parseAddress(url: string): Address {
  const full = URL_FORM.exec(url);
  if (full) {
    const [, scheme, host, port = "", path] = full;
    if (scheme.toLowerCase() === "file") return { directory: decode(path).replace(/^\/(?=[a-z]:)/i, "") };
    return hosted(scheme.toLowerCase(), host, port, decode(path));
  }
  const scp = SCP_FORM.exec(url);
  return scp ? hosted("ssh", scp[1], "", decode(scp[2])) : { directory: url };
}

function hosted(scheme: string, hostname: string, port: string, fullPath: string): Hosted {
  const host = hostname.toLowerCase().replace(/^(www|ssh|altssh|vs-ssh)\.(?=.+\.)/, "");
  const names = fullPath.toLowerCase().replace(/\.git\/?$/, "").split("/").filter(Boolean);
  if (host === "dev.azure.com" || /(^|\.)visualstudio\.com$/.test(host)) return azure(host, names);

  const hasOwnPort = scheme.startsWith("http") && !["", "80", "443"].includes(port);
  const origin = hasOwnPort ? `${scheme}://${host}:${port}` : `https://${host}`;
  const isScm = names.at(-3) === "scm" && !host.includes("gitlab");
  if (isScm || port === "7999" || (host.includes("bitbucket") && host !== "bitbucket.org")) {
    const [owner = "", name = ""] = names.slice(-2);
    const section = owner.startsWith("~") ? ["users", owner.slice(1)] : ["projects", owner.toUpperCase()];
    const site = `${origin}/${encodePath([...names.slice(0, -3), ...section, "repos", name])}`;
    return { host, path: `${owner}/${name}`, site, layout: "bitbucket-server" };
  }
  return { host, path: names.join("/"), site: `${origin}/${encodePath(names)}`, layout: layoutOf(host) };
}

function azure(host: string, names: string[]): Hosted {
  const account = /^(.+)\.visualstudio\.com$/.exec(host)?.[1];
  const parts = names.filter((name, at) =>
    !/^_(git|ssh|optimized|full)$/.test(name) && !(at === 0 && /^(v3|defaultcollection)$/.test(name))
  );
  // The project is left out when the repository has its name.
  const [organisation = "", project = "", name = project] = account ? [account, ...parts] : parts;
  const site = `https://dev.azure.com/${encodePath([organisation, project, "_git", name])}`;
  return { host: "dev.azure.com", path: `${organisation}/${project}/${name}`, site, layout: "azure" };
}

function layoutOf(host: string): Hosted["layout"] {
  if (host.includes("gitlab")) return "gitlab";
  if (host === "bitbucket.org") return "bitbucket";
  // A GitLab under another name also answers to GitHub's addresses.
  return /gitea|forgejo|codeberg/.test(host) ? "gitea" : "github";
}

/** A URL path. Brackets are encoded too, as they would end a markdown link. */
export function encodePath(segments: string[]): string {
  return segments.map(encodeURIComponent).join("/").replaceAll("(", "%28").replaceAll(")", "%29");
}

function decode(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}
