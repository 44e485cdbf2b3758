// Checks a body against the hashes that came with it, and takes off aws-chunked framing.
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { crc32 } from "node:zlib";
import { S3Error } from "./protocol.ts";

type Bytes = Uint8Array<ArrayBuffer>;

const digest = (algorithm: string) => (body: Bytes) => createHash(algorithm).update(body).digest("base64");
const CHECKSUMS: Record<string, (body: Bytes) => string> = {
  "content-md5": digest("md5"),
  "x-amz-checksum-sha1": digest("sha1"),
  "x-amz-checksum-sha256": digest("sha256"),
  "x-amz-checksum-crc32": (body) => Buffer.from(crc32(body).toString(16).padStart(8, "0"), "hex").toString("base64"),
};

/** The object's bytes. Trailers of a chunked body are added to `headers`. */
export function verifiedPayload(raw: Bytes, headers: Headers, allowUnsigned = false): Bytes {
  const hash = headers.get("x-amz-content-sha256");
  if (!hash) throw new S3Error(400, "InvalidRequest", "Missing required header: x-amz-content-sha256");
  const chunked = hash.startsWith("STREAMING-");
  const unsigned = allowUnsigned && hash === "UNSIGNED-PAYLOAD";
  if (!chunked && !unsigned && hash !== createHash("sha256").update(raw).digest("hex")) {
    throw new S3Error(400, "XAmzContentSHA256Mismatch", "x-amz-content-sha256 does not match the body");
  }
  const body = chunked ? unchunk(Buffer.from(raw), headers) : raw;
  for (const [name, checksum] of Object.entries(CHECKSUMS)) {
    if (headers.has(name) && headers.get(name) !== checksum(body)) {
      throw new S3Error(400, "BadDigest", `${name} does not match the body`);
    }
  }
  return body;
}

function unchunk(raw: Buffer, headers: Headers): Bytes {
  const incomplete = new S3Error(400, "IncompleteBody", "The body is not as long as was announced");
  const chunks = [];
  let at = 0;
  for (;;) {
    const lineEnd = raw.indexOf("\r\n", at);
    const size = parseInt(raw.toString("latin1", at, lineEnd), 16);
    if (!(size >= 0)) throw incomplete;
    at = lineEnd + 2;
    if (size === 0) break;
    chunks.push(raw.subarray(at, at + size));
    at += size + 2;
  }
  for (const [, name, value] of raw.toString("latin1", at).matchAll(/^([\w-]+):(.*)/gm)) headers.set(name, value);
  const body = new Uint8Array(Buffer.concat(chunks));
  if (String(body.length) !== headers.get("x-amz-decoded-content-length")) throw incomplete;
  if (headers.get("content-encoding") === "aws-chunked") headers.delete("content-encoding");
  return body;
}
