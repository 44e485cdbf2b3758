import { setImmediate } from "node:timers";
import type { Clock } from "../src/http/clock.ts";

interface Sleeper {
  at: number;
  wake(): void;
}

/**
 * A clock that jumps to its next sleeper whenever the event loop has turned with no new sleep.
 *
 * It cannot see real I/O, so time may pass during a file read or an import. That fires no request time-out: `Network`
 * keeps those on its `timer`, which is real unless a test passes this clock there too.
 */
export class VirtualClock implements Clock {
  #now: number;
  /** Latest first, so that the next is popped. */
  #sleepers: Sleeper[] = [];
  #watching = false;
  #busy = false;

  constructor(start = Date.UTC(2026, 0, 15, 12)) {
    this.#now = start;
  }

  now = (): number => this.#now;

  sleep = (ms: number, signal?: AbortSignal): Promise<void> =>
    new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const abort = () => {
        this.#sleepers.splice(this.#sleepers.indexOf(sleeper), 1);
        reject(signal?.reason);
      };
      const sleeper = {
        at: this.#now + Math.max(0, ms),
        wake() {
          signal?.removeEventListener("abort", abort);
          resolve();
        },
      };
      signal?.addEventListener("abort", abort, { once: true });
      this.#sleepers.splice(this.#sleepers.findLastIndex((other) => other.at > sleeper.at) + 1, 0, sleeper);
      this.#busy = true;
      this.#watch();
    });

  #watch(): void {
    if (this.#watching || this.#sleepers.length === 0) return;
    this.#watching = true;
    setImmediate(() => {
      this.#watching = false;
      if (this.#busy) this.#busy = false;
      else this.#advance();
      this.#watch();
    });
  }

  #advance(): void {
    this.#now = this.#sleepers.at(-1)?.at ?? this.#now;
    while (this.#sleepers.at(-1)?.at === this.#now) this.#sleepers.pop()?.wake();
  }
}
