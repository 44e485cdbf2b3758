import { MINUTE } from "./backoff.ts";
import type { Clock } from "./clock.ts";
import { ServiceDown } from "./errors.ts";

const FAILURES_IN_A_ROW = 3;

/** Notices that a service is down, so that a thousand specs do not each wait out their retries. */
export class Breaker {
  /** How many requests the service has answered properly. */
  successes = 0;
  #failures = 0;
  #last = { at: 0, message: "" };

  constructor(private readonly clock: Clock) {}

  /** Throws while the service counts as down. A minute after the last failure it gets another chance. */
  check(): void {
    if (this.#failures < FAILURES_IN_A_ROW || this.clock.now() - this.#last.at >= MINUTE) return;
    throw new ServiceDown(
      `${this.#last.message}. The service seems to be down: ${this.#failures} requests in a row failed every retry, ` +
        "so this one was given up. Check the address and the service's status, then run again.",
    );
  }

  succeeded(): void {
    this.successes++;
    this.#failures = 0;
  }

  /** Records spent retries. If others succeeded since the request first failed, the fault is that request's own. */
  failed(successesThen: number, message: string): void {
    if (successesThen !== this.successes) return;
    this.#failures++;
    this.#last = { at: this.clock.now(), message };
  }
}
