import { believable, MINUTE } from "./backoff.ts";
import type { RateHeaders } from "./rate_headers.ts";

/** One request's claim on the allowance. */
export interface Ticket {
  sentAt: number;
  /** How many replies had come when it was sent, and how many of those had no figures. */
  repliesBefore: number;
  blindBefore: number;
}

/** Why nothing may be sent. It lasts until the given time or, with none, until a request in flight ends. */
export interface Hold {
  until?: number;
  reason?: string;
}

/** The server's account of the current period, from the reply that showed the least left. */
interface Window {
  /** Identifies the period. A token bucket has none. */
  resetAt?: number;
  firstSeen: number;
  remaining: number;
  readAt: number;
  /** The number of that reply, and of the replies without figures that it surely includes. */
  reply: number;
  blindIncluded: number;
  refillIn: number;
  /** At least as many requests as we have made in this period. */
  own: number;
}

/** Date and Reset are each rounded to a second. */
const ROUNDING = 2000;
/** Left unspent when someone else uses the token, since their latest requests are in no reply yet. */
const SHARED_RESERVE = 0.01;
/** While the count is uncertain, this much must be left for each request in flight, so the last ones go singly. */
const TAPER = 3;

/** The arithmetic of one token's rate limit: whether a request may go now. It has no timers and does no I/O. */
export class Allowance {
  inFlight = 0;
  #limit?: number;
  #window?: Window;
  #closed = { resetAt: -Infinity, at: -Infinity };
  /** The least by which the server's clock is ahead of ours. */
  #skew?: number;
  #shared = false;
  #replies = 0;
  #blind = 0;
  /** Requests that ended in the last minute, oldest first from `#oldest`. */
  #recent: { at: number; blind: boolean }[] = [];
  #oldest = 0;
  #scouting: boolean;
  #scout?: Ticket;

  /** `perMinute` is the pace while there are no figures; `minuteWindows` says that a learned limit replaces it. */
  constructor(private readonly options: { perMinute?: number; minuteWindows: boolean; preflight: boolean }) {
    this.#scouting = options.preflight;
  }

  /** What the server says is left, leaving out replies that were overtaken, less the calls it gave no figures for. */
  get remaining(): number | undefined {
    return this.#window && Math.max(0, this.#window.remaining - (this.#blind - this.#window.blindIncluded));
  }

  /** What keeps the next request back, if anything. */
  hold(now: number): Hold | undefined {
    this.#forget(now - MINUTE);
    if (this.#window && now >= this.#end(this.#window)) {
      this.#close(this.#window, now);
      this.scoutNext();
    }
    if (this.#scout) return {};
    return this.#window ? this.#windowHold(this.#window) : this.#paceHold();
  }

  /** Makes the next request go alone, to learn what is left before a burst. */
  scoutNext(): void {
    this.#scouting = true;
  }

  /** When the budget returns, if the server has said that it is spent. */
  spentUntil(): number | undefined {
    return this.#window?.remaining === 0 ? this.#end(this.#window) : undefined;
  }

  /** Drops the server's figures, when it has named a time to come back that overrides them. */
  forgetWindow(): void {
    this.#window = undefined;
  }

  take(now: number): Ticket {
    const ticket = { sentAt: now, repliesBefore: this.#replies, blindBefore: this.#blind };
    this.inFlight++;
    if (this.#window) this.#window.own++;
    if (this.#scouting) this.#scout = ticket;
    this.#scouting = false;
    return ticket;
  }

  /** Gives back a ticket whose request never reached the server. */
  refund(ticket: Ticket): void {
    this.inFlight--;
    if (this.#window) this.#window.own--;
    if (this.#scout !== ticket) return;
    this.#scout = undefined;
    this.scoutNext();
  }

  /** Records a request that the server may have counted. */
  settle(ticket: Ticket, rate: RateHeaders, now: number): void {
    this.#replies++;
    if (this.#scout === ticket) this.#scout = undefined;
    if (rate.date !== undefined) {
      const least = rate.date - now;
      const clockMoved = this.#skew === undefined || this.#skew > rate.date + 1000 - ticket.sentAt;
      this.#skew = clockMoved ? least : Math.max(this.#skew ?? least, least);
    }
    this.#limit = rate.limit ?? this.#limit;
    const remaining = (rate.resetAt ?? rate.refillIn) === undefined ? undefined : rate.remaining;
    if (remaining === undefined) this.#blind++;
    else this.#learn(ticket, rate, remaining, now);
    this.inFlight--;
    this.#recent.push({ at: now, blind: remaining === undefined });
  }

  #learn(ticket: Ticket, { resetAt, refillIn = 0 }: RateHeaders, remaining: number, now: number): void {
    if (resetAt !== undefined) {
      if (resetAt <= this.#closed.resetAt && ticket.sentAt < this.#closed.at) return;
      const current = this.#window?.resetAt ?? resetAt;
      if (resetAt < current) return;
      if (this.#window && resetAt > current) this.#close(this.#window, now);
    }
    const reading = { remaining, refillIn, readAt: now, reply: this.#replies, blindIncluded: ticket.blindBefore };
    if (!this.#window) {
      const own = this.inFlight + this.#recent.slice(this.#oldest).filter(({ blind }) => blind).length;
      this.#window = { ...reading, resetAt, firstSeen: now, own };
    } else if (remaining < this.#window.remaining || ticket.repliesBefore >= this.#window.reply) {
      // A higher figure is believed only from a request sent after the lower one came back.
      Object.assign(this.#window, reading);
    }
    if (resetAt !== undefined && (this.#limit ?? 0) - remaining > this.#window.own) this.#shared = true;
  }

  #close(window: Window, now: number): void {
    this.#forget(Math.min(now, this.#end(window)) - ROUNDING);
    this.#closed = { resetAt: window.resetAt ?? -Infinity, at: now };
    this.#window = undefined;
  }

  /** The time on our clock by which the window has surely ended. */
  #end({ resetAt, readAt, refillIn, firstSeen }: Window): number {
    if (resetAt === undefined) return readAt + believable(refillIn);
    const span = resetAt - (this.#skew ?? 0) - firstSeen;
    if (this.#skew === undefined && (span < -ROUNDING || span > MINUTE)) return firstSeen + MINUTE;
    if (span > MINUTE + ROUNDING) return firstSeen + believable(span);
    // Reset may be rounded down, so allow a second more, except where windows are so short that it would cost dearly.
    const margin = span > ROUNDING || this.options.minuteWindows ? 1000 : 0;
    return firstSeen + Math.min(span + margin, MINUTE);
  }

  #windowHold(window: Window): Hold | undefined {
    const limit = this.#limit ?? Infinity;
    let left = window.remaining - this.inFlight - (this.#blind - window.blindIncluded);
    if (this.#shared) left -= Math.min(Math.ceil(limit * SHARED_RESERVE), limit - 1);
    // Calls without figures may have a counter of their own, which the figures of other calls say nothing about.
    if (this.#blind > 0 && this.options.minuteWindows) left = Math.min(left, limit - window.own);
    if (left <= 0) return { until: this.#end(window), reason: "rate limit budget spent" };
    const uncertain = this.#shared || this.#blind > 0;
    return uncertain && left <= this.inFlight * TAPER ? {} : undefined;
  }

  #paceHold(): Hold | undefined {
    const pace = (this.options.minuteWindows ? this.#limit : undefined) ?? this.options.perMinute;
    if (pace === undefined) return undefined;
    const excess = this.#recent.length - this.#oldest + this.inFlight - Math.max(1, Math.floor(pace));
    if (excess < 0) return undefined;
    // Counted from the reply, because the server may have seen the request at any time up to then.
    const blocker = this.#recent[this.#oldest + excess];
    return blocker ? { until: blocker.at + MINUTE, reason: `keeping to ${pace} requests a minute` } : {};
  }

  #forget(upTo: number): void {
    while ((this.#recent[this.#oldest]?.at ?? Infinity) <= upTo) this.#oldest++;
    if (this.#oldest * 2 <= this.#recent.length) return;
    this.#recent = this.#recent.slice(this.#oldest);
    this.#oldest = 0;
  }
}
