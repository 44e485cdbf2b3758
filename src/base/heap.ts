// On a large machine V8 lets garbage grow to three times the live heap, far more than a CI container may allow.
import { createRequire } from "node:module";
import process from "node:process";
import { setTimeout } from "node:timers";

/** For any long run. Deno takes a flag only when it is compiled, and so has just this one. */
export const HEAP_FLAG = "--heap-growing-percent=50";

const FLAGS_FOR = {
  /** V8 then gives emptied pages back to the system. */
  "many specs": ["--heap-growing-percent=30", "--optimize-for-size"],
  /** The workers make garbage faster than V8 collects it in small steps. */
  "drawing": ["--heap-growing-percent=30", "--no-incremental-marking"],
};

let isSettled = false;

/** Sets the flag once a run has proved long: doing it at once would void the code caches that make start-up quick. */
export function restrainHeapLater(): void {
  setTimeout(() => setFlags([HEAP_FLAG]), 2000).unref();
}

/** Sets stricter flags for work that needs much memory. Only the first call counts: none may change under a worker. */
export function restrainHeap(work: keyof typeof FLAGS_FOR): void {
  setFlags(FLAGS_FOR[work]);
  isSettled = true;
}

function setFlags(flags: string[]): void {
  if (isSettled || "deno" in process.versions) return;
  for (const flag of flags) createRequire(import.meta.url)("node:v8").setFlagsFromString(flag);
}
