import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readdirSync } from "node:fs";
import { LOOPBACK, permissionFlags } from "../../scripts/release/permissions.ts";
import { fileStore } from "../../src/ledger/file_store.ts";
import { ROOT } from "../e2e/program.ts";
import { createDirectory } from "../repository.ts";
import { VirtualClock } from "../virtual_clock.ts";
import { quietly } from "./turns.ts";

/** Another process, with the release's permissions, in which `store` is the file store of `root`. */
function elsewhere(root: string, code: string): Deno.ChildProcess {
  const script = `
    import { fileStore } from "${import.meta.resolve("../../src/ledger/file_store.ts")}";
    import { briskClock, count, quietly } from "${import.meta.resolve("./turns.ts")}";
    const store = fileStore({ root: ${JSON.stringify(root)}, clock: briskClock });
    ${code}`;
  const source = `data:text/javascript,${encodeURIComponent(script)}`;
  const args = ["run", `--config=${ROOT}deno.json`, ...permissionFlags(LOOPBACK), source];
  return new Deno.Command(Deno.execPath(), { args }).spawn();
}

Deno.test("a save leaves the ledger alone in its folder, and no save leaves nothing", async () => {
  using repo = createDirectory();
  const store = fileStore({ root: repo.root, clock: new VirtualClock() });
  await (await store.acquire(quietly)).release();
  assert.deepEqual([await store.read(), readdirSync(repo.root)], [undefined, []]);
  const lease = await store.acquire(quietly);
  await lease.save("{}\n");
  await lease.release();
  assert.deepEqual([await store.read(), readdirSync(repo.path(".mdspec"))], ["{}\n", ["ledger.json"]]);
  await assert.rejects(lease.save("late"));
});

Deno.test("a ledger saved with a BOM or as UTF-16 reads as the clean one", async () => {
  for (const encoding of ["utf8", "utf16le"] as const) {
    using repo = createDirectory({ ".mdspec/ledger.json": Buffer.from('\ufeff{"é":1}', encoding) });
    assert.equal(await fileStore({ root: repo.root, clock: new VirtualClock() }).read(), '{"é":1}');
  }
});

Deno.test("a symlink out of the repository is refused", async () => {
  for (const [link, target] of [[".mdspec", "../home"], [".mdspec/ledger.json", "../../home/ledger.json"]]) {
    using repo = createDirectory().symlink(link, target);
    const store = fileStore({ root: repo.root, clock: new VirtualClock() });
    await assert.rejects(store.read(), /symlink that leads out/);
    await assert.rejects(store.acquire(quietly), /symlink that leads out/);
    assert.deepEqual(readdirSync(repo.home), []);
  }
});

Deno.test("a killed process's lock is taken over at once", async () => {
  using repo = createDirectory();
  await elsewhere(repo.root, 'await store.acquire(quietly); Deno.kill(Deno.pid, "SIGKILL");').status;
  assert.deepEqual(readdirSync(repo.path(".mdspec")), ["ledger.lock"]);
  const next = elsewhere(repo.root, "await (await store.acquire({ onWait: () => Deno.exit(1) })).release();");
  assert.equal((await next.status).code, 0);
  assert.deepEqual(readdirSync(repo.path(".mdspec")), []);
});

Deno.test("a lock from another host, or an empty one, expires after a minute", async () => {
  for (const text of ["1 token other-host\n", ""]) {
    using repo = createDirectory({ ".mdspec/ledger.lock": text });
    const clock = new VirtualClock(0);
    const messages: string[] = [];
    const lease = await fileStore({ root: repo.root, clock }).acquire({ onWait: (text) => messages.push(text) });
    await lease.release();
    assert.deepEqual([clock.now(), messages.length], [60_000, 1]);
  }
});

Deno.test("a waiter gives up on a live holder, and a holder whose lock was taken cannot save", async () => {
  using repo = createDirectory();
  const store = fileStore({ root: repo.root, clock: new VirtualClock() });
  const lease = await store.acquire(quietly);
  await assert.rejects(store.acquire(quietly), /held .* for 30 minutes/);
  repo.write(".mdspec/ledger.lock", "1 token other-host\n");
  await assert.rejects(lease.save("{}"), /taken over/);
  await lease.release();
  assert.deepEqual([lease.lost.aborted, readdirSync(repo.path(".mdspec"))], [true, ["ledger.lock"]]);
});

Deno.test("racing processes take turns", async () => {
  using repo = createDirectory();
  await Promise.all([1, 2, 3].map(() => elsewhere(repo.root, "await count(store, 20);").status));
  assert.equal(repo.read(".mdspec/ledger.json"), "60");
});
