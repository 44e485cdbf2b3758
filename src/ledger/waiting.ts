import type { Clock } from "../http/mod.ts";
import type { LedgerStore } from "./store.ts";

/** How long a holder may give no sign of life before it counts as dead. */
export const LEASE_MS = 60_000;
/** How often a holder gives one. */
export const RENEW_MS = 15_000;
const PATIENCE_MS = 30 * 60_000;

/** The options of `LedgerStore.acquire`. */
export type WaitOptions = Parameters<LedgerStore["acquire"]>[0];

/** One run's wait for its turn. It times the holder's silence on its own clock, so clocks need not agree. */
export class Wait {
  readonly #start: number;
  #sign?: { text: string; since: number };
  #announced = false;

  constructor(private readonly location: string, private readonly clock: Clock, private readonly options: WaitOptions) {
    this.#start = clock.now();
  }

  /** Notes the holder's latest sign of life, and says whether it has been the same for a whole lease. */
  hasExpired(sign: string): boolean {
    const now = this.clock.now();
    if (this.#sign?.text !== sign) this.#sign = { text: sign, since: now };
    return now - this.#sign.since >= LEASE_MS;
  }

  /** Sleeps before the next look. Throws when the run is interrupted or has waited long enough. */
  async pause(ms: number): Promise<void> {
    const minutes = PATIENCE_MS / 60_000;
    if (this.clock.now() - this.#start >= PATIENCE_MS) {
      throw new Error(`another run has held ${this.location} for ${minutes} minutes. Publish again when it has ended.`);
    }
    if (!this.#announced) {
      this.options.onWait(
        `Another run holds ${this.location}. Waiting up to ${minutes} minutes for it, or ${
          LEASE_MS / 1000
        } s if it was killed.`,
      );
    }
    this.#announced = true;
    await this.clock.sleep(ms, this.options.signal);
  }
}

/** The reason that a run stops when its lease has gone to another. */
export function takenOver(location: string): Error {
  return new Error(`another run has taken over ${location}, so this one stopped. Publish again.`);
}
