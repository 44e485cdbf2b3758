// S3's XML replies and errors, and a request as a backend sees it.

export interface S3Call {
  method: string;
  /** Decoded; empty for a call on the bucket. */
  key: string;
  url: URL;
  headers: Headers;
  /** With any aws-chunked framing removed. */
  body: Uint8Array<ArrayBuffer>;
}

/** Stores objects. The front has already checked the call and its conditions. */
export type Backend = (call: S3Call) => Response | Promise<Response>;

export interface StoredObject {
  bytes: Uint8Array<ArrayBuffer>;
  text: string;
  etag: string;
  contentType: string;
  /** Without the `x-amz-meta-` prefix. */
  metadata: Record<string, string>;
}

export class S3Error extends Error {
  constructor(readonly status: number, readonly code: string, message: string) {
    super(message);
  }
}

export const noSuchKey = () => new S3Error(404, "NoSuchKey", "The specified key does not exist.");
export const notImplemented = (what: string) => new S3Error(501, "NotImplemented", `${what} is not implemented`);

/** One element for each field that has a value. */
export function elements(fields: Record<string, string | number | boolean | null | undefined>): string {
  const escape = (text: string) => text.replace(/[<>&"\r]/g, (character) => `&#${character.charCodeAt(0)};`);
  return Object.entries(fields)
    .map(([name, value]) => value === undefined || value === null ? "" : `<${name}>${escape(String(value))}</${name}>`)
    .join("");
}

export function xmlResponse(root: string, inner: string, status = 200): Response {
  const xml = `<?xml version="1.0" encoding="UTF-8"?>\n<${root}>${inner}</${root}>`;
  return new Response(xml, { status, headers: { "content-type": "application/xml" } });
}

export function metadataOf(headers: Headers): Record<string, string> {
  const prefix = "x-amz-meta-";
  const entries = [...headers].filter(([name]) => name.startsWith(prefix));
  return Object.fromEntries(entries.map(([name, value]) => [name.slice(prefix.length), value]));
}

export function storedObject(bytes: Uint8Array<ArrayBuffer>, headers: Headers): StoredObject {
  return {
    bytes,
    text: new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes),
    etag: headers.get("etag")!,
    contentType: headers.get("content-type")!,
    metadata: metadataOf(headers),
  };
}
