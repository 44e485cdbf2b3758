import { createHash } from "node:crypto";
import { S3Front } from "./front.ts";
import { listObjects } from "./listing.ts";
import { type Backend, type StoredObject, storedObject } from "./protocol.ts";

const STORED_HEADERS = /^(x-amz-meta-|cache-control$|content-(type|encoding|disposition|language)$)/;

/** A path-style S3 with one bucket, kept in memory. It needs no socket. */
export class MemoryS3 extends S3Front {
  /** Delete from it to act as another person. */
  readonly objects = new Map<string, StoredObject & { headers: Headers; modified: Date }>();

  /** Stores an object without a request: to seed the bucket, or to act as another person. */
  put(key: string, body: string | Uint8Array<ArrayBuffer>, sent: HeadersInit = {}): StoredObject {
    const bytes = typeof body === "string" ? new TextEncoder().encode(body) : body;
    const modified = this.date();
    const headers = new Headers([...new Headers(sent)].filter(([name]) => STORED_HEADERS.test(name)));
    if (!headers.has("content-type")) headers.set("content-type", "binary/octet-stream");
    headers.set("content-length", String(bytes.length));
    headers.set("etag", `"${createHash("md5").update(bytes).digest("hex")}"`);
    headers.set("last-modified", modified.toUTCString());
    const object = { ...storedObject(bytes, headers), headers, modified };
    this.objects.set(key, object);
    return object;
  }

  read(key: string): StoredObject | undefined {
    return this.objects.get(key);
  }

  keys(): string[] {
    return [...this.objects.keys()].sort();
  }

  protected backend: Backend = ({ method, key, url, headers, body }) => {
    if (!key) {
      if (method === "HEAD") return new Response(null);
      const objects = [...this.objects]
        .map(([key, { etag, bytes, modified }]) => ({ key, etag, size: bytes.length, modified }));
      return listObjects(this.ids.s3_bucket, objects, url.searchParams);
    }
    if (method === "PUT") return new Response(null, { headers: { etag: this.put(key, body, headers).etag } });
    if (method === "DELETE") {
      this.objects.delete(key);
      return new Response(null, { status: 204 });
    }
    const object = this.objects.get(key);
    if (!object) return new Response(null, { status: 404 });
    return new Response(method === "GET" ? object.bytes : null, { headers: object.headers });
  };
}
