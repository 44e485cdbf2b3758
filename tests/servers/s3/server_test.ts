import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { Readable } from "node:stream";
import { type PutObjectCommandInput, S3 } from "@aws-sdk/client-s3";
import { FetchHttpHandler } from "@smithy/fetch-http-handler";
import { fetchFrom, listen } from "../server.ts";
import { MemoryS3, startS3rver } from "./mod.ts";

const Bucket = "acme-specs";
const NOBODY_LISTENS = "http://127.0.0.1:9";

function connect(env: Record<string, string>, customFetch?: typeof fetch, accessKeyId = env.AWS_ACCESS_KEY_ID) {
  return new S3({
    endpoint: env.AWS_ENDPOINT_URL,
    region: env.AWS_REGION,
    credentials: { accessKeyId, secretAccessKey: env.AWS_SECRET_ACCESS_KEY },
    forcePathStyle: true,
    maxAttempts: 1,
    requestHandler: customFetch && new FetchHttpHandler({ customFetch }),
  });
}

async function setUp(kind: string) {
  const s3rver = kind === "s3rver" ? await startS3rver() : undefined;
  const server = s3rver ?? new MemoryS3();
  const env = server.env(s3rver?.origin ?? NOBODY_LISTENS);
  const send = s3rver ? fetch : fetchFrom({ [NOBODY_LISTENS]: server.handle });
  const s3 = connect(env, send);
  const put = (Key: string, input: Partial<PutObjectCommandInput> = {}) =>
    s3.putObject({ Bucket, Key, Body: "text", ...input });
  return { server, env, send, s3, put, [Symbol.asyncDispose]: async () => await s3rver?.[Symbol.asyncDispose]() };
}

for (const kind of ["s3rver", "memory"]) {
  const test = (name: string, body: (context: Awaited<ReturnType<typeof setUp>>) => Promise<void>) =>
    Deno.test(`${kind}: ${name}`, async () => {
      await using context = await setUp(kind);
      await body(context);
    });

  test("stores, returns and deletes an object", async ({ server, s3, put }) => {
    const Key = "a b/é+%#?&.md";
    const { ETag } = await put(Key, { ContentType: "text/markdown", Metadata: { spec: "a" } });
    assert.equal(ETag, '"1cb251ec0d568de6a929b520c4aed8d1"');
    assert.deepEqual(await server.keys(), [Key]);
    assert.equal((await server.read(Key))?.text, "text");
    const head = await s3.headObject({ Bucket, Key });
    assert.deepEqual([head.ContentLength, head.Metadata, head.ETag], [4, { spec: "a" }, ETag]);
    assert.equal(await (await s3.getObject({ Bucket, Key })).Body!.transformToString(), "text");
    await s3.deleteObject({ Bucket, Key });
    await assert.rejects(s3.getObject({ Bucket, Key }), { name: "NoSuchKey" });
    assert.deepEqual(server.requests.map(({ write }) => write), [true, false, false, true, false]);
  });

  test("lets one of several conditional writers win", async ({ server, put }) => {
    await assert.rejects(put("a", { IfMatch: '"0"' }), { name: "NoSuchKey" });
    const { ETag } = await put("a", { IfNoneMatch: "*" });
    await assert.rejects(put("a", { IfNoneMatch: "*" }), { name: "PreconditionFailed" });
    const bodies = ["1", "2", "3", "4"].map((digit) => digit.repeat(300_000));
    const results = await Promise.allSettled(bodies.map((Body) => put("a", { Body, IfMatch: ETag })));
    const winners = bodies.filter((_, index) => results[index].status === "fulfilled");
    assert.deepEqual(winners, [(await server.read("a"))?.text]);
  });

  test("lists in pages, by delimiter and encoded", async ({ server, s3 }) => {
    for (const key of ["p/a é", "p/b/1", "p/b/2", "p/c&", "q"]) await server.put(key, "x");
    const input = { Bucket, Prefix: "p/", Delimiter: "/", MaxKeys: 2 };
    const first = await s3.listObjectsV2({ ...input, EncodingType: "url" });
    assert.deepEqual([first.Contents![0].Key, first.CommonPrefixes], ["p/a+%C3%A9", [{ Prefix: "p/b/" }]]);
    const last = await s3.listObjectsV2({ ...input, ContinuationToken: first.NextContinuationToken });
    assert.deepEqual(last.Contents!.map(({ Key, Size }) => [Key, Size]), [["p/c&", 1]]);
    assert.deepEqual([last.IsTruncated, last.Contents![0].ETag], [false, (await server.read("q"))?.etag]);
  });

  test("refuses bad keys, metadata, buckets, bodies and credentials", async ({ server, env, send, put }) => {
    await assert.rejects(put("é".repeat(513)), { name: "KeyTooLongError" });
    await assert.rejects(put("a", { Metadata: { a: "é" } }), { name: "InvalidArgument" });
    await assert.rejects(put("a", { Metadata: { a: "x".repeat(2048) } }), { name: "MetadataTooLarge" });
    await assert.rejects(put("a", { Bucket: "other" }), { name: "NoSuchBucket" });
    await assert.rejects(put("a", { ChecksumCRC32: "AAAAAA==" }), { name: "BadDigest" });
    const input = { Bucket, Key: "a", Body: "text" };
    await assert.rejects(connect(env, send, "OTHER").putObject(input), { name: "InvalidAccessKeyId" });
    const garbling: typeof fetch = (request) => send(new Request(request, { body: "test" }));
    await assert.rejects(connect(env, garbling).putObject(input), { name: "XAmzContentSHA256Mismatch" });
    assert.match(await (await send(`${env.AWS_ENDPOINT_URL}/${Bucket}/a`)).text(), /AccessDenied/);
    assert.deepEqual(await server.keys(), []);
  });

  test("hides a missing key when listing is denied", async ({ server, s3 }) => {
    server.options.denyList = true;
    await assert.rejects(s3.listObjectsV2({ Bucket }), { name: "AccessDenied" });
    await assert.rejects(s3.getObject({ Bucket, Key: "a" }), { name: "AccessDenied" });
  });

  test("takes checksums and chunked bodies unless told to reject them", async ({ server, put }) => {
    // Only the SDK's own transport sends a stream.
    await using listener = listen(server.handle);
    const s3 = connect(server.env(listener.origin));
    await s3.putObject({ Bucket, Key: "a", Body: Readable.from([Buffer.from("text")]), ContentLength: 4 });
    s3.destroy();
    assert.equal((await server.read("a"))?.text, "text");
    server.options.rejectChecksums = true;
    await assert.rejects(put("b"), { name: "NotImplemented" });
  });
}
