// What the tests of every store share.
import type { Clock } from "../../src/http/mod.ts";
import { systemClock } from "../../src/http/mod.ts";
import type { LedgerStore } from "../../src/ledger/store.ts";

export const quietly = { onWait() {} };

/** Real time with short sleeps, for races: a virtual clock would let a live holder's lease run out. */
export const briskClock: Clock = { now: Date.now, sleep: (ms, signal) => systemClock.sleep(ms / 50, signal) };

/** Adds one to the number that a store holds, a few times. Any overlap of two holders loses a count. */
export async function count(store: LedgerStore, times: number): Promise<void> {
  for (let turn = 0; turn < times; turn++) {
    const lease = await store.acquire(quietly);
    await systemClock.sleep(2);
    await lease.save(String(Number(lease.text ?? 0) + 1));
    await lease.release();
  }
}
