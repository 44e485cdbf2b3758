// A company's gateway before a service wants proof of its own: headers, or a client certificate.
import { Buffer } from "node:buffer";
import { createPrivateKey, type KeyObject, X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import type { Outgoing } from "./exchange.ts";
import type { ClientCertificate } from "./transport/transport.ts";

/** What every request to one origin carries. No other origin gets any of it. */
export interface Gateway {
  origin: string;
  /** By name, in lower case. */
  headers: ReadonlyMap<string, string>;
  certificate?: ClientCertificate;
}

/** A variable of the environment. Errors give its name, and never its value. */
export interface Variable {
  name: string;
  value?: string;
}

/** The headers that mdspec or the connection must set. */
const RESERVED =
  /^(?:authorization|accept(?:-encoding)?|connection|content-.*|expect|host|keep-alive|te|transfer-encoding|upgrade)$/i;
/** Hiding a shorter value, such as "true", would garble the output. */
const SHORTEST_SECRET = 6;

/** A request with what the gateway wants, if it goes to the gateway's origin. */
export function throughGateway(request: Outgoing, gateway: Gateway | undefined): Outgoing {
  if (request.url.origin !== gateway?.origin) return request;
  return {
    ...request,
    headers: { ...request.headers, ...Object.fromEntries(gateway.headers) },
    certificate: gateway.certificate,
  };
}

/** The texts that must never be shown: each header's value and its parts, such as one cookie, and the key's lines. */
export function secretsOf({ origin, headers, certificate }: Gateway): string[] {
  const values = [...headers.values()].flatMap((value) => [
    value,
    ...value.split(/;\s*/).map((part) => part.replace(/^[\w.-]+(?:=(?!=*$)| )/, "")),
  ]);
  return [...values, ...certificate?.key.split("\n").filter((line) => !line.startsWith("-")) ?? []]
    .filter((text) => text.length >= SHORTEST_SECRET && !origin.includes(text));
}

/** Reads headers, one `Name: value` a line. */
export function readHeaders({ name, value = "" }: Variable): Map<string, string> {
  const headers = new Map<string, string>();
  for (const [index, line] of value.split(/\r\n?|\n/).entries()) {
    if (line.trim() === "") continue;
    const fault = (cause: string): Error => new Error(`line ${index + 1} of ${name} ${cause}`);
    const [, header, text] = /^([\w!#$%&'*+.^`|~-]+)[ \t]*:(.*)$/s.exec(line.trim()) ?? [];
    if (header === undefined) throw fault('is not a header. Write one "Name: value" a line.');
    if (RESERVED.test(header)) {
      throw fault(`sets ${header}, which mdspec sets itself. Use another header for the gateway.`);
    }
    if (text.trim() === "") throw fault("has no value. Check that the secret in it is set.");
    if (/[^\t -~]/.test(text)) throw fault("has a character that a header cannot hold. Use printable ASCII.");
    if (/\\n[\w-]+:/.test(text)) throw fault('has "\\n" between two headers. Part them with a real line end.');
    const key = header.toLowerCase();
    const earlier = headers.get(key);
    headers.set(key, earlier ? `${earlier}${key === "cookie" ? ";" : ","} ${text.trim()}` : text.trim());
  }
  return headers;
}

/** Reads a client certificate and its key, which may stand in the certificate's own text. */
export function readCertificate(cert: Variable, key: Variable, passphrase: Variable): ClientCertificate | undefined {
  if (cert.value === undefined && key.value === undefined) return undefined;
  if (cert.value === undefined) throw new Error(`${key.name} is set, but ${cert.name} is not. Set both.`);
  const text = pemOf(cert);
  const chain = text.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g) ?? [];
  const leaf = attempt(() => new X509Certificate(chain[0] ?? ""));
  if (!leaf) throw new Error(`${cert.name} holds no certificate. Give one in PEM form.`);
  const pem = /-----BEGIN [A-Z ]*PRIVATE KEY-----[^]+?-----END [A-Z ]+-----/.exec(key.value ? pemOf(key) : text)?.[0];
  if (!pem) throw new Error(`the key of ${cert.name} is missing. Set ${key.name} to it, in PEM form.`);
  const opened: KeyObject | undefined = attempt(() =>
    createPrivateKey({ key: pem, passphrase: pem.includes("ENCRYPTED") ? passphrase.value ?? "" : undefined })
  );
  if (!opened) {
    const cure = pem.includes("ENCRYPTED")
      ? `Set ${passphrase.name} to its passphrase.`
      : "Give it whole, in PEM form.";
    throw new Error(`the key of ${cert.name} cannot be read. ${cure}`);
  }
  if (!leaf.checkPrivateKey(opened)) {
    throw new Error(`the key does not belong to the first certificate in ${cert.name}. Check ${key.name}.`);
  }
  return { cert: `${chain.join("\n")}\n`, key: opened.export({ type: "pkcs8", format: "pem" }).toString() };
}

/** A variable holds PEM text, that text in base64, or the path of a file. */
function pemOf({ name, value = "" }: Variable): string {
  const isPem = (text?: string): boolean => text?.includes("-----BEGIN ") ?? false;
  const text = [value, Buffer.from(value, "base64").toString()].find(isPem) ??
    attempt(() => readFileSync(value, "utf8"));
  if (text === undefined) throw new Error(`${name} is neither PEM text nor the path of a file that can be read.`);
  if (!isPem(text)) {
    throw new Error(
      `the file that ${name} names is not in PEM form. Convert a .p12 or .pfx file with "openssl pkcs12".`,
    );
  }
  return text.replace(/\\n|\r\n/g, "\n");
}

/** The runtime's own errors are not shown, as they may quote a secret. */
function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
