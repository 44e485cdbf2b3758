// The protocol by which runs on several machines take turns with one ledger.
import { randomUUID } from "node:crypto";
import { clearTimeout, setTimeout } from "node:timers";
import type { Clock } from "../http/mod.ts";
import type { Lease, LedgerStore } from "./store.ts";
import { LEASE_MS, RENEW_MS, takenOver, Wait, type WaitOptions } from "./waiting.ts";

/** Ledger and lease change together, so that a run which lost the one cannot write the other. */
export interface Contents {
  text?: string;
  /** The holder's token and a count of its writes; none: nobody holds the ledger. */
  lease?: string;
}

/** Contents as they are stored. */
export interface Snapshot extends Contents {
  /** None: nothing is stored yet. */
  version?: string;
}

/** One value that can be compared and swapped. */
export interface Register {
  /** Where it is, for messages. */
  location: string;
  read(): Promise<Snapshot>;
  /** Stores `contents` if `version` is still the current one, and gives the new one. A throw proves nothing. */
  swap(version: string | undefined, contents: Contents): Promise<string>;
  /** Throws if swaps are not really conditional. Asked while there is no ledger yet, with the lease held. */
  prove?(held: Snapshot): Promise<void>;
}

export interface LeaseOptions {
  clock: Clock;
  random: () => number;
  /**
   * Calls back later, and gives a way to cancel. Default: real time, without keeping the process alive. It is not
   * `clock`, as a virtual one would race through an endless series of renewals.
   */
  schedule?: (callback: () => void, ms: number) => () => void;
}

const POLL_MS = 2000;
const RETRY_MS = 250;
const SWAP_TRIES = 4;
/** A holder that cannot renew stops this long before a waiter may take over. */
const MARGIN_MS = 10_000;

/** A shared store on a register. */
export function leasedStore(register: Register, options: LeaseOptions): LedgerStore {
  return {
    location: register.location,
    shared: true,
    read: async () => (await register.read()).text,
    acquire: (waitOptions) => new Holder(register, options).acquire(waitOptions),
  };
}

/** One run's turn. */
class Holder {
  readonly #token = randomUUID();
  readonly #lost = new AbortController();
  #stored: Snapshot = {};
  #text?: string;
  #writes = 0;
  #queue: Promise<void> = Promise.resolve();
  #ended = false;
  #cancelRenewal?: () => void;
  #cancelDeadline?: () => void;

  constructor(private readonly register: Register, private readonly options: LeaseOptions) {}

  async acquire(waitOptions: WaitOptions): Promise<Lease> {
    const { register, options: { clock, random } } = this;
    const wait = new Wait(register.location, clock, waitOptions);
    for (;;) {
      waitOptions.signal?.throwIfAborted();
      const { text, lease } = this.#stored = await register.read();
      this.#text = text;
      if (lease !== undefined && !wait.hasExpired(lease)) await wait.pause(POLL_MS * (0.5 + random()));
      else if (await this.#swap(this.#nextLease())) break;
    }
    const release = (): Promise<void> => this.#inTurn(() => this.#release());
    if (this.#text === undefined) {
      await register.prove?.(this.#stored).catch(async (error) => {
        // The store may have changed the version while it failed the proof, which a release copes with.
        await release().catch(() => {});
        throw error;
      });
    }
    this.#renewLater();
    return { text: this.#text, lost: this.#lost.signal, save: (text) => this.#inTurn(() => this.#keep(text)), release };
  }

  /** Renews the lease, with a new text if one is given. */
  async #keep(text = this.#text): Promise<void> {
    this.#text = text;
    if (!this.#ended && await this.#swap(this.#nextLease())) return;
    this.#end();
    const error = takenOver(this.register.location);
    this.#lost.abort(error);
    throw error;
  }

  async #release(): Promise<void> {
    if (this.#ended) return;
    this.#end();
    await this.#swap(undefined);
  }

  /** Writes the text with this lease, or with none. False: another run wrote first. */
  async #swap(lease: string | undefined): Promise<boolean> {
    const { register, options: { clock } } = this;
    const contents = { text: this.#text, lease };
    const start = clock.now();
    for (let tries = 1;; tries++) {
      try {
        this.#stored = { ...contents, version: await register.swap(this.#stored.version, contents) };
        break;
      } catch (error) {
        // The write may have been stored with its reply lost, and so may an earlier one of this run.
        const found = await register.read().catch(() => Promise.reject(error));
        if (found.version !== this.#stored.version && !found.lease?.startsWith(this.#token)) return false;
        this.#stored = found;
        if (lease !== undefined && found.lease === lease) break;
        if (tries === SWAP_TRIES) throw error;
        await clock.sleep(RETRY_MS * tries);
      }
    }
    if (lease !== undefined) this.#stopIn(LEASE_MS - MARGIN_MS - (clock.now() - start));
    return true;
  }

  #nextLease(): string {
    return `${this.#token} ${++this.#writes}`;
  }

  #renewLater(): void {
    this.#cancelRenewal = this.#schedule(async () => {
      // The next renewal makes up for a failed one, and the deadline acts if they all fail.
      await this.#inTurn(() => this.#ended ? Promise.resolve() : this.#keep()).catch(() => {});
      if (!this.#ended) this.#renewLater();
    }, RENEW_MS);
  }

  /** The run must then stop publishing. It may still save, which succeeds only if nobody has taken over. */
  #stopIn(ms: number): void {
    this.#cancelDeadline?.();
    this.#cancelDeadline = this.#schedule(() => {
      const cause = `the lease on ${this.register.location} could not be renewed, so this run stopped`;
      this.#lost.abort(new Error(`${cause}. Check the network, and publish again.`));
    }, Math.max(ms, RENEW_MS + MARGIN_MS));
  }

  #end(): void {
    this.#ended = true;
    this.#cancelRenewal?.();
    this.#cancelDeadline?.();
  }

  #schedule(callback: () => void, ms: number): () => void {
    if (this.options.schedule) return this.options.schedule(callback, ms);
    const timer = setTimeout(callback, ms).unref();
    return () => clearTimeout(timer);
  }

  #inTurn(work: () => Promise<void>): Promise<void> {
    const result = this.#queue.then(work);
    this.#queue = result.catch(() => {});
    return result;
  }
}
