import { Buffer } from "node:buffer";

const MASK = "[redacted]";
/** Masking a shorter secret would garble ordinary words, and give the secret away by doing so. */
const SHORTEST_SECRET = 4;
const USERINFO = /(:\/\/)[^\s/?#"<>]+@/g;
const SIGNED_QUERY = /([?&](?:X-Amz-(?:Signature|Credential|Security-Token)|access_token|api_key|token)=)[^\s&"<>)]+/gi;

/** Removes secrets from text, in the encodings that requests and replies give them. */
export class Redactor {
  #forms = new Set<string>();
  #longestFirst: string[] = [];

  add(text: string): void {
    const secret = text.trim();
    if (secret.length < SHORTEST_SECRET || this.#forms.has(secret)) return;
    const bytes = Buffer.from(secret);
    const percent = encodeURIComponent(bytes.toString());
    const forms = [
      secret,
      percent,
      percent.replace(/%[0-9A-F]{2}/g, (escape) => escape.toLowerCase()),
      new URLSearchParams({ s: secret }).toString().slice(2),
      JSON.stringify(secret).slice(1, -1),
      bytes.toString("base64"),
      bytes.toString("base64url"),
      ...embeddedBase64(bytes),
    ];
    for (const form of forms) this.#forms.add(form);
    this.#longestFirst = [...this.#forms].sort((a, b) => b.length - a.length);
  }

  redact(text: string): string {
    for (const form of this.#longestFirst) text = text.replaceAll(form, MASK);
    return text.replace(USERINFO, `$1${MASK}@`).replace(SIGNED_QUERY, `$1${MASK}`);
  }
}

/** How the secret reads inside longer base64, such as Basic `user:secret`, at each of the three alignments. */
function embeddedBase64(bytes: Buffer): string[] {
  return [0, 1, 2]
    .map((skip) => bytes.subarray(skip, bytes.length - (bytes.length - skip) % 3).toString("base64"))
    .filter((form) => form.length >= 8);
}
