// The s3rver package, an S3 that we did not write, behind the front that adds what it lacks.
import S3rver from "s3rver";
import { listen } from "../server.ts";
import { S3Front, type S3Options } from "./front.ts";
import { listObjects } from "./listing.ts";
import { type Backend, notImplemented, type StoredObject, storedObject } from "./protocol.ts";

const FORWARDED = /^(x-amz-meta-|cache-control$|range$|content-(type|encoding|disposition|language)$)/;

/** Starts s3rver and its front on loopback, with one empty bucket in a temporary directory. */
export async function startS3rver(options: S3Options & { latency?: number } = {}): Promise<S3rverFront> {
  const front = new S3rverFront(options);
  await front.ready;
  return front;
}

export class S3rverFront extends S3Front {
  readonly origin: string;
  readonly ready: Promise<string>;
  #directory = Deno.makeTempDirSync({ prefix: "s3rver-" });
  #s3rver;
  #listener;

  constructor(options: S3Options & { latency?: number }) {
    super(options);
    this.#s3rver = new S3rver({
      address: "127.0.0.1",
      port: 0,
      silent: true,
      vhostBuckets: false,
      directory: this.#directory,
      configureBuckets: [{ name: this.ids.s3_bucket }],
    });
    this.ready = this.#s3rver.run().then(({ port }: { port: number }) => `http://127.0.0.1:${port}`);
    this.#listener = listen(this.handle, options);
    this.origin = this.#listener.origin;
  }

  override env(origin = this.origin): Record<string, string> {
    return super.env(origin);
  }

  /** Stores an object without a logged request: to seed the bucket, or to act as another person. */
  async put(key: string, body: string | Uint8Array<ArrayBuffer>, headers: HeadersInit = {}): Promise<void> {
    const bytes = typeof body === "string" ? new TextEncoder().encode(body) : body;
    await this.inTurn(() => this.#write(key, bytes, new Headers(headers)));
  }

  async read(key: string): Promise<StoredObject | undefined> {
    const response = await this.inTurn(() => this.#send("GET", key));
    return response.ok ? storedObject(await response.bytes(), response.headers) : undefined;
  }

  async keys(): Promise<string[]> {
    return (await this.inTurn(() => this.#stored())).map(({ key }) => key).sort();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#listener[Symbol.asyncDispose]();
    const closed = this.#s3rver.close();
    this.#s3rver.httpServer.closeAllConnections();
    await closed;
    await Deno.remove(this.#directory, { recursive: true });
  }

  protected backend: Backend = async ({ method, key, url, headers, body }) => {
    if (method === "PUT") return this.#write(key, body, headers);
    if (key || method === "HEAD") return this.#send(method, key, headers);
    // s3rver ignores encoding-type, and its continuation tokens need the DES cipher.
    const objects = (await this.#stored()).map(({ key, size, metadata, lastModifiedDate }) => (
      { key, size, etag: metadata.etag, modified: lastModifiedDate }
    ));
    return listObjects(this.ids.s3_bucket, objects, url.searchParams);
  };

  async #stored(): Promise<{ key: string; size: number; metadata: { etag: string }; lastModifiedDate: Date }[]> {
    return (await this.#s3rver.store.listObjects(this.ids.s3_bucket, { maxKeys: Infinity })).objects;
  }

  async #write(key: string, body: Uint8Array<ArrayBuffer>, headers: Headers): Promise<Response> {
    const response = await this.#send("PUT", key, headers, body);
    // s3rver answers before the file is flushed.
    for (let attempt = 0; response.ok; attempt++) {
      if ((await this.#send("HEAD", key)).headers.get("content-length") === String(body.length)) break;
      if (attempt === 1000) throw new Error(`s3rver never finished writing ${key}`);
    }
    return response;
  }

  async #send(method: string, key: string, sent = new Headers(), body?: Uint8Array<ArrayBuffer>): Promise<Response> {
    const segments = key.split("/");
    // s3rver keeps a key as a file path, where these would name some other file.
    if (segments.includes("..") || segments.includes(".") || segments.slice(0, -1).includes("")) {
      throw notImplemented("A key with an empty or dot segment");
    }
    const url = `${await this.ready}/${this.ids.s3_bucket}/${segments.map(encodeURIComponent).join("/")}`;
    const headers = new Headers([...sent].filter(([name]) => FORWARDED.test(name)));
    // Without an x-amz header, s3rver answers as a web site.
    headers.set("x-amz-content-sha256", "UNSIGNED-PAYLOAD");
    headers.set("accept-encoding", "identity");
    const response = await fetch(url, { method, headers, body });
    const bytes = await response.bytes();
    return new Response(bytes.length > 0 ? bytes : null, response);
  }
}
