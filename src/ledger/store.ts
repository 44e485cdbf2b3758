/** The ledger, held by one run alone. */
export interface Lease {
  /** The ledger's text when the lease began; none if there is no ledger yet. */
  text?: string;
  /** Aborted if the lease is lost; the run must then stop writing. */
  lost: AbortSignal;
  /** Replaces the ledger in one step. Throws if another run has taken over. */
  save(text: string): Promise<void>;
  /** Lets the next run in. */
  release(): Promise<void>;
}

/** A place that keeps the ledger's text. It knows nothing of the format. */
export interface LedgerStore {
  /** Where it is, for messages. */
  location: string;
  /** Whether other machines use it too. */
  shared: boolean;
  /** The ledger as it stands, with no lease and no write. */
  read(): Promise<string | undefined>;
  /** Waits for this run's turn, and keeps the lease alive until it is released. */
  acquire(options: { signal?: AbortSignal; onWait(message: string): void }): Promise<Lease>;
}
