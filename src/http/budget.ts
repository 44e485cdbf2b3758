import type { Allowance, Hold, Ticket } from "./allowance.ts";
import { backoff, believable } from "./backoff.ts";
import { Interrupted } from "./errors.ts";
import type { RateHeaders } from "./rate_headers.ts";
import type { Meter, RunContext } from "./run_context.ts";

interface Waiter {
  admit(ticket: Ticket): void;
  refuse(reason: unknown): void;
  signal?: AbortSignal;
}

const JITTER = 500;
/** Steep enough that five retries outlast a one-minute window. */
const REFUSAL_GROWTH = 3;

/** The queue of one token: lets requests go, in order, as fast as its allowance permits. */
export class Budget {
  #queue: Waiter[] = [];
  #head = 0;
  #pause: Required<Hold> = { until: -Infinity, reason: "" };
  #alarm?: { until: number; cancel: AbortController; endWait?: () => void };

  constructor(
    private readonly run: RunContext,
    private readonly meter: Meter,
    private readonly allowance: Allowance,
    private readonly concurrency: number,
  ) {
    run.signal?.addEventListener("abort", () => this.#pump(), { once: true });
  }

  /** Waits for a turn. Every ticket must come back through `settle` or `refund`. */
  async acquire(signal?: AbortSignal): Promise<Ticket> {
    signal?.throwIfAborted();
    let abort = (): void => {};
    try {
      return await new Promise<Ticket>((admit, refuse) => {
        abort = () => {
          refuse(signal?.reason);
          this.#pump();
        };
        signal?.addEventListener("abort", abort);
        this.#queue.push({ admit, refuse, signal });
        this.#pump();
      });
    } finally {
      signal?.removeEventListener("abort", abort);
    }
  }

  /** Ends a request that the server may have counted. A refusal for rate makes the whole queue wait. */
  settle(ticket: Ticket, rate: RateHeaders, refusal?: { retry: number; reason: string }): void {
    const { clock, random } = this.run;
    const now = clock.now();
    this.allowance.settle(ticket, rate, now);
    if (rate.limit !== undefined) this.meter.usage.limit = rate.limit;
    const remaining = this.allowance.remaining ?? rate.remaining;
    if (remaining !== undefined) this.meter.usage.remaining = remaining;
    if (refusal) {
      const retryAfter = believable(rate.retryAfter ?? 0);
      const asked = retryAfter > 0 ? retryAfter : (this.allowance.spentUntil() ?? now) - now;
      const until = now + (asked > 0 ? asked + random() * JITTER : backoff(refusal.retry, random, REFUSAL_GROWTH));
      if (until > this.#pause.until) this.#pause = { until, reason: refusal.reason };
      if (retryAfter > 0) this.allowance.forgetWindow();
      this.allowance.scoutNext();
    }
    this.#pump();
  }

  /** Ends a request that never reached the server. */
  refund(ticket: Ticket): void {
    this.allowance.refund(ticket);
    this.#pump();
  }

  #pump(): void {
    const now = this.run.clock.now();
    for (; this.#head < this.#queue.length; this.#head++) {
      const waiter = this.#queue[this.#head];
      if (waiter.signal?.aborted) continue;
      const paused = now < this.#pause.until;
      const hold = paused ? this.#pause : this.allowance.hold(now);
      if (!hold && this.allowance.inFlight < this.concurrency) {
        this.#clearAlarm();
        waiter.admit(this.allowance.take(now));
        continue;
      }
      // A reply still to come may show that there is budget after all.
      const certain = paused || this.allowance.inFlight === 0;
      if (hold?.until === undefined) this.#clearAlarm();
      else if (certain && this.run.signal?.aborted) {
        waiter.refuse(new Interrupted());
        continue;
      } else this.#setAlarm(hold.until, now, certain ? hold.reason : undefined);
      break;
    }
    if (this.#head * 2 > this.#queue.length) {
      this.#queue = this.#queue.slice(this.#head);
      this.#head = 0;
    }
    if (this.#queue.length === 0) this.#clearAlarm();
  }

  /** Pumps again at `until`, and announces the wait if a reason is given. */
  #setAlarm(until: number, now: number, reason?: string): void {
    // An alarm that rings early is set again, so a pause that grows by its jitter is announced once.
    if (!this.#alarm || until < this.#alarm.until) {
      this.#clearAlarm();
      const alarm = this.#alarm = { until, cancel: new AbortController() };
      this.run.clock.sleep(Math.ceil(until - now), alarm.cancel.signal).then(() => {
        if (this.#alarm === alarm) this.#clearAlarm();
        this.#pump();
      }, () => {/* cancelled */});
    }
    if (reason) this.#alarm.endWait ??= this.meter.beginWait(until - now, reason);
  }

  #clearAlarm(): void {
    this.#alarm?.cancel.abort();
    this.#alarm?.endWait?.();
    this.#alarm = undefined;
  }
}
