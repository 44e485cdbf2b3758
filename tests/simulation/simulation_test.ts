import assert from "node:assert/strict";
import { Search } from "../../src/publish/survey/search.ts";
import { LONG } from "../shared.ts";
import { CHOSEN_SITES, seedsFrom } from "./seeds.ts";
import { simulate } from "./simulate.ts";

const SEEDS = seedsFrom("MDSPEC_SEEDS", LONG ? 50 : 6);

Deno.test(`after any history and any faults, one clean run leaves one right page a spec (seeds ${SEEDS[0]} to ${SEEDS.at(-1)})`, async () => {
  const failures: string[] = [];
  for (const seed of SEEDS) {
    await simulate(seed, CHOSEN_SITES).catch((error) => failures.push(error.message));
  }
  assert.equal(failures.length, 0, `${failures.length} seeds failed\n${failures.slice(0, 20).join("\n\n")}`);
});

Deno.test("rare histories hold too", async (test) => {
  const rare = {
    "a page renamed behind the ledger's back, in a parent that the map has left": 307,
    "a folder kept by a deleted README, below a folder that gets another page": 1036,
    "a task with an image, killed in mid-move": 1493,
    "a task killed in mid-move, and mapped back": 1573,
    "a stale ledger's revision of a page that is up to date": 1842,
    "pages that move away and back, with a kill before they are put in order": 27,
    "a move whose reply is lost, among siblings that it puts out of order": 326,
    "a former parent whose listing fails at every retry": 56,
  };
  for (const [name, seed] of Object.entries(rare)) await test.step(name, () => simulate(seed));
});

Deno.test("the simulation finds duplicates when recovery is switched off", async () => {
  const { list } = Search.prototype;
  Search.prototype.list = () => Promise.resolve(new Map());
  try {
    for (const site of ["notion", "clickup", "tasks"]) {
      const verdicts = [];
      for (let seed = 1; seed <= 5; seed++) verdicts.push(await simulate(seed, [site]).then(() => "sound", String));
      assert.match(verdicts.join("\n"), /has [2-9] pages/, site);
    }
  } finally {
    Search.prototype.list = list;
  }
});
