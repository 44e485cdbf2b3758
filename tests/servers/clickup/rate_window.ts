/** A budget that returns whole a minute after the first call that drew on it. */
export class RateWindow {
  #end = -Infinity;
  #used = 0;

  /** Draws one call; false if none is left. */
  take(now: number, limit: number): boolean {
    if (now >= this.#end) {
      this.#end = now + 60_000;
      this.#used = 0;
    }
    if (this.#used >= limit) return false;
    this.#used++;
    return true;
  }

  giveBack(): void {
    this.#used = Math.max(0, this.#used - 1);
  }

  headers(limit: number): [string, string][] {
    return [
      ["x-ratelimit-limit", String(limit)],
      ["x-ratelimit-remaining", String(Math.max(0, limit - this.#used))],
      ["x-ratelimit-reset", String(Math.ceil(this.#end / 1000))],
    ];
  }
}
