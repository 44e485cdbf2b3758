import assert from "node:assert/strict";
import { Recovery } from "../../src/sync/recover.ts";
import { simulate } from "./simulate.ts";

// MDSPEC_SEEDS is a count, or a range such as 101-200; MDSPEC_SITES a list of names from sites.ts.
const [last, first = 1] = (Deno.env.get("MDSPEC_SEEDS") ?? "100").split("-").map(Number).reverse();
const sites = Deno.env.get("MDSPEC_SITES")?.split(",");

Deno.test(`after any history and any faults, one clean run leaves one right page a spec (seeds ${first} to ${last})`, async () => {
  const failures: string[] = [];
  for (let seed = first; seed <= last; seed++) {
    await simulate(seed, sites).catch((error) => failures.push(error.message));
  }
  assert.equal(failures.length, 0, `${failures.length} seeds failed\n${failures.slice(0, 20).join("\n\n")}`);
});

Deno.test("the simulation finds duplicates when recovery is switched off", async () => {
  const { run } = Recovery.prototype;
  Recovery.prototype.run = () => Promise.resolve();
  try {
    for (const site of ["notion", "clickup", "tasks"]) {
      const verdicts = [];
      for (let seed = 1; seed <= 5; seed++) verdicts.push(await simulate(seed, [site]).then(() => "sound", String));
      assert.match(verdicts.join("\n"), /has [2-9] pages/, site);
    }
  } finally {
    Recovery.prototype.run = run;
  }
});
