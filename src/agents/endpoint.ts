import { type Protocol, PROTOCOLS } from "./protocols.ts";

/** A model and where to reach it. */
export interface Endpoint {
  model: string;
  protocol: Protocol;
  url: URL;
  key?: string;
  /** The variables that a message should name. */
  from: { url: string; key: string };
  maxTokens?: number;
}

/** Gives a variable's value; nothing if it is blank. */
export type Lookup = (variable: string) => string | undefined;

const OWN = { url: "MDSPEC_MODEL_URL", key: "MDSPEC_MODEL_KEY" };

/** Works out a model's protocol, address and key. Throws with the cure if the variables do not settle them. */
export function chooseEndpoint(model: string, get: Lookup): Endpoint {
  const protocol = chooseProtocol(model, get);
  const { variables, home } = protocol;
  const vendorAddress = get(variables.url) ?? home;
  const urlFrom = get(OWN.url) || !get(variables.url) ? OWN.url : variables.url;
  const url = endpointUrl(get(OWN.url) ?? vendorAddress, urlFrom, protocol);
  // A vendor's key is in the environment for that vendor's address, and goes to no other.
  const atVendor = URL.canParse(vendorAddress) && new URL(vendorAddress).origin === url.origin;
  const from = { url: urlFrom, key: atVendor && !get(OWN.key) ? variables.key : OWN.key };
  const endpoint = { model, protocol, url, key: get(from.key), from, maxTokens: maxTokens(get) };
  checkKey(endpoint);
  return endpoint;
}

function chooseProtocol(model: string, get: Lookup): Protocol {
  const stated = get("MDSPEC_MODEL_PROVIDER");
  // The name of a local model must not send specs to a vendor because its address was forgotten.
  const speaksOpenAi = /^(gpt-\d|o\d)/i.test(model) || get(OWN.url) || get("OPENAI_BASE_URL");
  const implied = /^claude/i.test(model) ? "anthropic" : speaksOpenAi ? "openai" : "";
  const protocol = PROTOCOLS.get(stated?.toLowerCase() ?? implied);
  if (protocol) return protocol;
  throw new Error(
    stated
      ? `MDSPEC_MODEL_PROVIDER is "${stated}". Set it to anthropic, or to openai for any compatible server.`
      : `nothing says where the model "${model}" runs. Set ${OWN.url} to its server, such as ` +
        "http://localhost:11434/v1, or MDSPEC_MODEL_PROVIDER to anthropic or openai.",
  );
}

/** Takes a bare host, a base with or without its version, or the whole endpoint. */
function endpointUrl(address: string, variable: string, { route }: Protocol): URL {
  const url = /^https?:\/\//i.test(address) && URL.canParse(address) ? new URL(address) : undefined;
  if (!url) throw new Error(`${variable} is not an address. Write it in full, starting with https:// or http://.`);
  if (url.username || url.password) throw new Error(`${variable} holds a user name or password. Use ${OWN.key}.`);
  const base = url.pathname.replace(/\/$/, "");
  // Anthropic's tools leave the version out of a base, and OpenAI's put it in.
  const needsVersion = route === "/messages" ? !base.endsWith("/v1") : base === "";
  url.pathname = base.endsWith(route) ? base : `${base}${needsVersion ? "/v1" : ""}${route}`;
  return url;
}

function checkKey({ url, key, from }: Endpoint): void {
  const vendors = [...PROTOCOLS.values()];
  const host = vendors.find(({ home }) => home === url.origin);
  if (key === undefined) {
    if (host) throw new Error(`${from.key} is not set, and ${url.host} needs a key. Set it in the environment.`);
    return;
  }
  if (!/^[!-~]+$/.test(key)) {
    throw new Error(`${from.key} holds a space or a character that no key has. Copy it again.`);
  }
  if (host && vendors.some((vendor) => vendor !== host && vendor.keyPrefix.test(key))) {
    throw new Error(`${from.key} is another vendor's key, so it is not sent to ${url.host}. Check MDSPEC_MODEL.`);
  }
}

function maxTokens(get: Lookup): number | undefined {
  const typed = get("MDSPEC_MODEL_MAX_TOKENS");
  if (typed === undefined) return undefined;
  if (/^[1-9]\d{0,8}$/.test(typed)) return Number(typed);
  throw new Error(`MDSPEC_MODEL_MAX_TOKENS is "${typed}". Set it to a whole number of tokens, or unset it.`);
}
