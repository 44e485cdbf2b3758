import { seededRandom } from "../seeded_random.ts";

/** Seeded choices. */
export class Dice {
  readonly #random: () => number;

  constructor(seed: number) {
    this.#random = seededRandom(seed);
  }

  chance(probability: number): boolean {
    return this.#random() < probability;
  }

  below(bound: number): number {
    return Math.floor(this.#random() * bound);
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  /** Dice of their own, whose rolls do not depend on the order in which others are used. */
  fork(): Dice {
    return new Dice(this.below(2 ** 31));
  }
}
