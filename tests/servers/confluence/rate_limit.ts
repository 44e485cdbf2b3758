import { refuse } from "./call.ts";
import type { Store } from "./store.ts";

/** Cloud's window is a bucket that fills to the brim at each refill; Data Center's fills at the admin's rate. */
export class RateLimit {
  #tokens = 0;
  #filledAt = -Infinity;

  constructor(readonly store: Store) {}

  /** Takes a token or refuses the request, and sets the reply's headers either way. */
  take(headers: Headers): void {
    const { cloud, options: { burst = 100, intervalSeconds = 10, fillRate = 50, retryAfter } } = this.store;
    const [now, interval] = [this.store.now(), intervalSeconds * 1000];
    const refills = Math.floor((now - this.#filledAt) / interval);
    if (refills > 0) {
      this.#tokens = Math.min(burst, this.#tokens + refills * (cloud ? burst : fillRate));
      this.#filledAt = this.#tokens === burst ? now : this.#filledAt + refills * interval;
    }
    const allowed = this.#tokens > 0;
    if (allowed) this.#tokens--;
    const reset = this.#filledAt + interval;
    const wait = String(Math.ceil((reset - now) / 1000));
    headers.set("x-ratelimit-limit", String(burst));
    headers.set("x-ratelimit-remaining", String(this.#tokens));
    if (cloud) {
      headers.set("x-ratelimit-reset", new Date(reset).toISOString());
      headers.set("x-ratelimit-nearlimit", String(this.#tokens < burst / 5));
    } else {
      headers.set("x-ratelimit-interval-seconds", String(intervalSeconds));
      headers.set("x-ratelimit-fillrate", String(fillRate));
      headers.set("retry-after", this.#tokens > 0 ? "0" : wait);
    }
    if (allowed) return;
    headers.set("retry-after", retryAfter ?? wait);
    if (cloud) headers.set("ratelimit-reason", "confluence-burst-based");
    refuse("Rate limit exceeded", 429);
  }
}
