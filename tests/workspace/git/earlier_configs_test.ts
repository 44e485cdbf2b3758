import assert from "node:assert/strict";
import { createRepository, type TestRepository } from "../../repository.ts";
import { gitOf, OFFLINE, ONLINE, textIn } from "../opened.ts";

Deno.test("lists each earlier state of the maps once, newest first", async () => {
  using repo = createRepository();
  repo.commit({ "a.md": "" });
  for (const state of ["one", "two", "one", "three"]) repo.commit({ "d/.mdspecmap": state });
  repo.commit({ "a.md": "edit" });
  const states = async (repo: TestRepository, options = OFFLINE) =>
    (await gitOf(repo).earlierConfigs(options)).map((files) => textIn(files, "d/.mdspecmap"));
  assert.deepEqual(await states(repo), ["one", "two"]);
  using clone = repo.clone("--depth=1").write("d/.mdspecmap", "four");
  assert.deepEqual(await states(clone), ["three"]);
  assert.deepEqual(await states(clone, ONLINE), ["three", "one", "two"]);
});
