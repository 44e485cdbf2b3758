import { createRequire } from "node:module";
import process from "node:process";
import { setTimeout } from "node:timers";
import { once } from "./once.ts";

/**
 * On a large machine V8 lets garbage grow to three times the live heap, far more than a CI container may allow. It also
 * collects in small steps while the heap goes on growing, to avoid pauses that nobody would notice here.
 */
export const HEAP_FLAGS: readonly string[] = ["--heap-growing-percent=30", "--no-incremental-marking"];

/** Sets the flags once a run has proved long: doing it at once would void the code caches that make start-up quick. */
export function restrainHeapLater(): void {
  setTimeout(restrainHeap, 2000).unref();
}

/** Sets the flags, which must not change while a worker runs. Deno takes them only when it is compiled. */
export const restrainHeap: () => void = once(() => {
  if ("deno" in process.versions) return;
  for (const flag of HEAP_FLAGS) createRequire(import.meta.url)("node:v8").setFlagsFromString(flag);
});
