import assert from "node:assert/strict";
import pLimit from "p-limit";
import { LONG } from "../shared.ts";
import { buildProcesses } from "./processes.ts";
import { CHOSEN_SITES, seedsFrom } from "./seeds.ts";
import { simulate } from "./simulate.ts";

const SEEDS = seedsFrom("MDSPEC_SOCKET_SEEDS", 10);
/** Most of a run is waiting, so seeds overlap. */
const AT_ONCE = 4;
/** Sites whose service takes a second page of the same title, and so shows a repeated create. */
const PERMISSIVE = ["notion", "clickup", "tasks", "rows", "docs"];
const STRICT = ["confluence", "s3", "dc"];

const sitesOf = (seed: number) => CHOSEN_SITES ?? [PERMISSIVE[seed % 5], STRICT[seed % 3]];

Deno.test("histories played by real processes, over sockets that are closed, reset and stalled", {
  ignore: !LONG && !Deno.env.has("MDSPEC_SOCKET_SEEDS"),
}, async (test) => {
  using processes = await buildProcesses();
  for (const runtime of ["deno", "node"] as const) {
    await test.step(`leave one right page a spec on ${runtime} (seeds ${SEEDS[0]} to ${SEEDS.at(-1)})`, async () => {
      const on = processes.on(runtime);
      const failures: string[] = [];
      await pLimit(AT_ONCE).map(SEEDS, (seed) =>
        simulate(seed, sitesOf(seed), on).catch((error) => {
          failures.push(error.message);
        }));
      assert.equal(failures.length, 0, `${failures.length} seeds failed\n${failures.slice(0, 20).join("\n\n")}`);
    });
  }

  await test.step({
    name: "leave duplicates when Deno's fetch is left to repeat a request",
    ignore: !LONG,
    async fn() {
      const plain = processes.on("deno", { env: { SIMULATED_PLAIN_FETCH: "1" }, breaks: ["close"] });
      // Which request meets a fault depends on timing, so no one seed is sure to show it.
      for (let seed = 2; seed <= 40; seed++) {
        if (/has [2-9] pages/.test(await simulate(seed, PERMISSIVE, plain).then(() => "sound", String))) return;
      }
      assert.fail("no history made a duplicate");
    },
  });
});
