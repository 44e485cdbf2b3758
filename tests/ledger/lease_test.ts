import assert from "node:assert/strict";
import { type Contents, leasedStore, type Register, type Snapshot } from "../../src/ledger/lease.ts";
import { VirtualClock } from "../virtual_clock.ts";
import { quietly } from "./turns.ts";

class MemoryRegister implements Register {
  location = "the ledger";
  stored: Snapshot = {};
  fault?: "lose replies" | "down" | "store, then down";
  #versions = 0;

  read(): Promise<Snapshot> {
    return this.fault === "down" ? Promise.reject(new Error("down")) : Promise.resolve(this.stored);
  }

  swap(version: string | undefined, contents: Contents): Promise<string> {
    if (this.fault === "down" || version !== this.stored.version) return Promise.reject(new Error("down or stale"));
    this.stored = { ...contents, version: String(++this.#versions) };
    if (this.fault === "store, then down") this.fault = "down";
    return this.fault ? Promise.reject(new Error("no reply")) : Promise.resolve(this.stored.version!);
  }
}

/** A run whose renewals follow `clock` if it is alive, and never happen if it was killed. */
function runOn(register: Register, clock: VirtualClock, alive = true) {
  const schedule = (callback: () => void, ms: number) => {
    const cancel = new AbortController();
    if (alive) clock.sleep(ms, cancel.signal).then(callback, () => {});
    return () => cancel.abort();
  };
  return leasedStore(register, { clock, random: () => 0.5, schedule });
}

Deno.test("a live holder keeps its lease, and the waiter then sees what it saved", async () => {
  const [register, clock, messages] = [new MemoryRegister(), new VirtualClock(), [] as string[]];
  const first = await runOn(register, clock).acquire(quietly);
  const waiting = runOn(register, clock).acquire({ onWait: (message) => messages.push(message) });
  await clock.sleep(10 * 60_000);
  await first.save("one");
  await first.release();
  const second = await waiting;
  await second.release();
  assert.deepEqual([first.lost.aborted, second.text, messages.length], [false, "one", 1]);
});

Deno.test("a silent holder is replaced after a minute, whatever its clock said, and can no longer save", async () => {
  for (const theirTime of [0, 4e12]) {
    const [register, clock] = [new MemoryRegister(), new VirtualClock(2e12)];
    const first = await runOn(register, new VirtualClock(theirTime), false).acquire(quietly);
    const second = await runOn(register, clock, false).acquire(quietly);
    assert.equal(clock.now() - 2e12, 60_000);
    await assert.rejects(first.save("late"), /taken over/);
    await first.release();
    await second.save("two");
    assert.deepEqual([first.lost.aborted, register.stored.text], [true, "two"]);
  }
});

Deno.test("a waiter gives up in the end, or when it is interrupted", async () => {
  const [register, clock, interrupt] = [new MemoryRegister(), new VirtualClock(), new AbortController()];
  const lease = await runOn(register, clock).acquire(quietly);
  await assert.rejects(runOn(register, clock).acquire(quietly), /for 30 minutes/);
  const onWait = () => interrupt.abort(new Error("interrupted"));
  await assert.rejects(runOn(register, clock).acquire({ signal: interrupt.signal, onWait }), /interrupted/);
  await lease.release();
});

Deno.test("swaps whose replies are lost count as done", async () => {
  const register = new MemoryRegister();
  register.fault = "lose replies";
  const lease = await runOn(register, new VirtualClock()).acquire({ onWait: assert.fail });
  await lease.save("one");
  await lease.release();
  assert.deepEqual(register.stored, { text: "one", lease: undefined, version: "3" });
});

Deno.test("a save that was stored though it failed does not cost the lease", async () => {
  const register = new MemoryRegister();
  const lease = await runOn(register, new VirtualClock()).acquire(quietly);
  register.fault = "store, then down";
  await assert.rejects(lease.save("one"));
  register.fault = undefined;
  await lease.save("two");
  await lease.release();
  assert.deepEqual([lease.lost.aborted, register.stored.text], [false, "two"]);
});

Deno.test("a holder that cannot renew stops before a waiter could take over", async () => {
  const [register, clock] = [new MemoryRegister(), new VirtualClock()];
  const lease = await runOn(register, clock).acquire(quietly);
  register.fault = "down";
  await clock.sleep(59_000);
  assert.match(lease.lost.reason.message, /could not be renewed/);
  await assert.rejects(lease.release());
});
