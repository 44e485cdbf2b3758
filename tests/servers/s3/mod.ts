// Two S3 servers with one set of rules: s3rver on loopback, and one in memory for simulations and benchmarks.
export type { S3Options } from "./front.ts";
export { MemoryS3 } from "./memory.ts";
export type { StoredObject } from "./protocol.ts";
export { type S3rverFront, startS3rver } from "./s3rver.ts";
