import assert from "node:assert/strict";
import type { HistoryOptions } from "../../../src/workspace/mod.ts";
import { createRepository, type TestRepository } from "../../repository.ts";
import { gitOf, OFFLINE, ONLINE, prose } from "../opened.ts";

async function trace(repo: TestRepository, fresh: string[], gone: string[], options: HistoryOptions = OFFLINE) {
  return Object.fromEntries(await gitOf(repo).traceRenames(fresh, gone, options));
}

Deno.test("follows a chain of edited renames from the working tree back", async () => {
  using repo = createRepository();
  repo.commit({ "a.md": prose("cats") });
  repo.remove("a.md").commit({ "b.md": prose("cats", 7) });
  repo.commit({ "other.md": prose("dogs") });
  repo.remove("b.md").commit({ "c.md": prose("cats", 14) });
  repo.remove("c.md").write("d.md", prose("cats", 20).replaceAll("\n", "\r\n"));
  assert.deepEqual(await trace(repo, ["d.md", "other.md"], ["a.md"]), { "d.md": "a.md" });
});

Deno.test("pairs at half alike, best first, by name in a tie, and never empty files", async () => {
  using repo = createRepository();
  const olds = {
    "half.md": prose("half"),
    "less.md": prose("less"),
    "best.md": prose("best"),
    "empty.md": "",
    "x/one.md": prose("twin"),
    "x/two.md": prose("twin"),
    "x/three.md": prose("tie"),
    "x/four.md": prose("tie"),
  };
  const news = {
    "half2.md": prose("half", 10),
    "less2.md": prose("less", 11),
    "a-worse.md": prose("best", 5),
    "better.md": prose("best", 1),
    "empty2.md": "",
    "y/two.md": prose("twin"),
    "y/three.md": prose("tie", 2),
  };
  repo.commit(olds);
  repo.remove(...Object.keys(olds)).commit(news);
  assert.deepEqual(await trace(repo, Object.keys(news), Object.keys(olds)), {
    "half2.md": "half.md",
    "better.md": "best.md",
    "y/two.md": "x/two.md",
    "y/three.md": "x/three.md",
  });
  assert.deepEqual(await trace(repo, ["a-worse.md"], ["best.md"]), {});
});

Deno.test("pairs a deletion with a later addition only across a base", async () => {
  using repo = createRepository();
  const base = repo.commit({ "a.md": prose("cats") });
  repo.remove("a.md").commit();
  repo.commit({ "b.md": prose("cats") });
  assert.deepEqual(await trace(repo, ["b.md"], ["a.md"]), {});
  assert.deepEqual(await trace(repo, ["b.md"], ["a.md"], { base, fetch: false }), { "b.md": "a.md" });
});

Deno.test("deepens a shallow or partial clone when allowed, and shrugs off a lost remote", async () => {
  using repo = createRepository();
  repo.git("config", "uploadpack.allowFilter", "true");
  repo.commit({ "a.md": prose("cats") });
  repo.remove("a.md").commit({ "b.md": prose("cats", 2) });
  repo.commit();
  for (const flag of ["--depth=1", "--filter=blob:none"]) {
    using clone = repo.clone(flag);
    clone.commit({ "local.md": "not pushed" });
    assert.deepEqual(await trace(clone, ["b.md"], ["a.md"]), {});
    clone.git("remote", "set-url", "origin", clone.path("../missing"));
    assert.deepEqual(await trace(clone, ["b.md"], ["a.md"], ONLINE), {});
    clone.git("remote", "set-url", "origin", repo.root);
    assert.deepEqual(await trace(clone, ["b.md"], ["a.md"], ONLINE), { "b.md": "a.md" }, flag);
  }
});

Deno.test("pairs a whole folder of renamed, edited files that share a template", async () => {
  const numbers = Array.from({ length: 100 }, (_, n) => n);
  const tree = (name: (n: number) => string, edited: number) =>
    Object.fromEntries(numbers.map((n) => [name(n), prose("template").repeat(2) + prose(`topic ${n}`, edited)]));
  const [olds, news] = [tree((n) => `old/${n}.md`, 0), tree((n) => `new/spec-${n}.md`, 5)];
  using repo = createRepository();
  repo.commit(olds);
  repo.remove("old").write(news);
  const expected = Object.fromEntries(numbers.map((n) => [`new/spec-${n}.md`, `old/${n}.md`]));
  assert.deepEqual(await trace(repo, Object.keys(news), Object.keys(olds)), expected);
});
