/** What one reply says about the rate limit. Times are milliseconds. */
export interface RateHeaders {
  limit?: number;
  remaining?: number;
  /** When the budget returns, by the server's clock. */
  resetAt?: number;
  /** How soon more budget arrives, from a token bucket or a relative reset. */
  refillIn?: number;
  retryAfter?: number;
  /** The server's clock, rounded down to a second. */
  date?: number;
}

/** A smaller Reset is a number of seconds to wait, not a Unix time. */
const FIRST_UNIX_SECONDS = 1e9;
const FIRST_UNIX_MILLISECONDS = 1e12;

/** Reads the rate headers of every supported service, ignoring values that make no sense. */
export function readRateHeaders(headers: { get(name: string): string | null | undefined }, now: number): RateHeaders {
  const date = instant(headers.get("date"));
  const rate: RateHeaders = {
    date,
    limit: quantity(headers.get("x-ratelimit-limit")) || undefined,
    remaining: quantity(headers.get("x-ratelimit-remaining")),
    retryAfter: quantity(headers.get("retry-after-ms")) ?? delay(headers.get("retry-after"), date ?? now),
  };
  const interval = quantity(headers.get("x-ratelimit-interval-seconds"));
  const resetText = headers.get("x-ratelimit-reset");
  const reset = quantity(resetText);
  if (interval) rate.refillIn = interval * 1000;
  else if (reset === undefined) rate.resetAt = instant(resetText);
  else if (reset < FIRST_UNIX_SECONDS) rate.refillIn = reset * 1000;
  else rate.resetAt = reset < FIRST_UNIX_MILLISECONDS ? reset * 1000 : reset;
  return rate;
}

function quantity(text?: string | null): number | undefined {
  return text && /^\d+(\.\d+)?$/.test(text) ? Number(text) : undefined;
}

function instant(text?: string | null): number | undefined {
  // Date.parse finds a date in almost anything, such as "-1".
  return text && /\d\d:\d\d/.test(text) ? Date.parse(text) || undefined : undefined;
}

function delay(text: string | null | undefined, now: number): number | undefined {
  const seconds = quantity(text);
  if (seconds !== undefined) return seconds * 1000;
  const until = instant(text);
  return until === undefined ? undefined : until - now;
}
