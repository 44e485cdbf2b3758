/** How often one request is sent again. */
export const RETRIES = 5;
export const MINUTE = 60_000;
const LONGEST_WAIT = 15 * MINUTE;

/** The wait before retry number `retry`, counted from 0: from 1 s to 60 s, with jitter. */
export function backoff(retry: number, random: () => number, growth = 2): number {
  return Math.min(MINUTE, 1000 * growth ** retry * (1 + random() / 2));
}

/** A wait that a server asked for, or a minute in place of an absurd one. */
export function believable(ms: number): number {
  return ms > LONGEST_WAIT ? MINUTE : ms;
}
