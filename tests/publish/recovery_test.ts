import assert from "node:assert/strict";
import { createRepository } from "../repository.ts";
import { hasPages, prose, testAtSites } from "./at_site.ts";

const LEDGER = ".mdspec/ledger.json";
const FILES = {
  "docs/a.md": `# A\n\n[b](api/b.md)\n\n${prose("Alpha")}`,
  "docs/api/b.md": `# B\n\n[a](../a.md)\n\n${prose("Beta")}`,
};

testAtSites("with the ledger deleted and nothing changed, a run sends no write", async ({ open, writes }) => {
  using project = open(FILES);
  const first = await project.publish();
  const before = writes();
  project.loseLedger();
  const again = await project.publish();
  assert.deepEqual([again.summary, writes()], [{ unchanged: 2 }, before]);
  assert.deepEqual(again.items.map(({ id, url }) => [id, url]), first.items.map(({ id, url }) => [id, url]));
});

for (const withBase of [true, false]) {
  testAtSites(
    `pushes published from new depth-1 clones update the same pages, ${withBase ? "with" : "without"} a base`,
    async (at) => {
      using origin = createRepository({ ...at.config(), ...FILES });
      let before = "0".repeat(40);
      const push = async (files: Record<string, string>) => {
        const head = origin.commit(files);
        using project = at.open({}, origin.clone("--depth=1"));
        if (withBase) project.env.GITHUB_EVENT_BEFORE = before;
        before = head;
        return await project.publish();
      };
      await push({});
      const ids = () => [at.holding("Alpha"), at.holding("Beta")].map((pages) => pages.map(({ id }) => id));
      const first = ids();
      assert.equal(
        (await push({ "docs/a.md": `${FILES["docs/a.md"]}Second push.\n` })).item("docs/a.md").action,
        "update",
      );
      origin.remove("docs/api/b.md");
      assert.equal(
        (await push({ "docs/api/c.md": `${FILES["docs/api/b.md"]}Third push.\n` })).item("docs/api/c.md").action,
        "move",
      );
      assert.deepEqual(ids(), first);
      assert.deepEqual(
        [at.holding("Second push"), at.holding("Third push")].map((pages) => pages.map(({ id }) => id)),
        first,
      );
    },
    hasPages,
  );
}

testAtSites("without git or a ledger, a rename keeps its page by its content", async ({ open, holding }) => {
  using project = open({ "docs/a.md": "Alpha one\n" });
  project.repo.remove(".git");
  await project.publish();
  await project.repo.write("docs/a.md", "Alpha two\n");
  const { id } = (await project.publish()).item("docs/a.md");
  project.repo.remove("docs/a.md").write("docs/b.md", "Alpha two\n");
  project.loseLedger();
  const { action, id: after } = (await project.publish()).item("docs/b.md");
  assert.deepEqual([action, after, holding("Alpha").length], ["move", id, 1]);
}, hasPages);

testAtSites("a link to a renamed spec's old name still leads to its page, with or without the ledger", async (at) => {
  using project = at.open(FILES);
  await project.publish();
  project.repo.remove("docs/api/b.md").write("docs/api/c.md", FILES["docs/api/b.md"]);
  await project.publish();
  const before = at.writes();
  project.loseLedger();
  await project.publish();
  assert.equal(at.writes(), before);
  assert.ok(at.holding("Alpha")[0].text.includes(at.site.address(at.holding("Beta")[0])));
}, hasPages);

testAtSites(
  "a stale ledger makes no duplicate, and a push that reverts an edit is not taken for no change",
  async (at) => {
    using project = at.open(FILES);
    const { repo } = project;
    repo.commit();
    await project.publish();
    const cache = repo.read(LEDGER);
    project.env.GITHUB_EVENT_BEFORE = repo.commit({ "docs/a.md": "Regretted\n", "docs/new.md": "Gamma\n" });
    await project.publish();
    repo.write(LEDGER, cache).commit(FILES);
    await project.publish();
    assert.deepEqual(["Alpha", "Gamma", "Regretted"].map((word) => at.holding(word).length), [1, 1, 0]);

    project.env.GITHUB_EVENT_BEFORE = repo.git("rev-parse", "HEAD");
    repo.commit({ "docs/a.md": `---\nowner: docs\n---\n${FILES["docs/a.md"]}` });
    const before = at.site.server.requests.length;
    await project.publish();
    assert.equal(at.site.server.requests.length, before, "an unused frontmatter key costs no request in CI either");
  },
);

testAtSites("two projects share a parent, and neither touches the other's pages", async ({ open, holding }) => {
  using one = open({ "docs/a.md": "# Same\n\nAlpha\n" });
  using two = open({ "docs/a.md": "# Same\n\nBeta\n" });
  await one.publish();
  await two.publish("--prune");
  assert.deepEqual([holding("Alpha").length, holding("Beta").length], [1, 1]);
}, hasPages);

testAtSites("a changed parent moves the page, or says that it cannot, with the ledger lost too", async (at) => {
  using project = at.open(FILES);
  project.repo.commit();
  const { id } = (await project.publish()).item("docs/a.md");
  project.repo.commit(at.config({ parent: `id:${at.site.parents[1]}` }));
  project.loseLedger();
  const moved = (await project.publish()).item("docs/a.md");
  assert.equal(moved.id, id);
  assert.deepEqual(at.holding("Alpha").map(({ parent }) => parent), [at.site.parents[at.site.moves.across ? 1 : 0]]);
  assert.equal(/cannot move/.test(moved.warnings.join()), !at.site.moves.across);
}, hasPages);

for (const status of [503, 429]) {
  testAtSites(`no page is made while the former parent answers ${status}`, async (at) => {
    using project = at.open(FILES);
    project.repo.commit();
    const { id } = (await project.publish()).item("docs/a.md");
    project.repo.commit(at.config({ parent: `id:${at.site.parents[1]}` }));
    project.loseLedger();
    project.intercept = (request, serve) =>
      request.url.includes(at.site.parents[0]) ? Promise.resolve(Response.json({}, { status })) : serve(request);
    const { code, stderr } = await project.run(["publish"]);
    assert.deepEqual([code, at.holding("Alpha").length], [1, 1], stderr);
    project.intercept = undefined;
    assert.equal((await project.publish()).item("docs/a.md").id, id);
  }, hasPages);
}

testAtSites("twins from two runs at once are reported by the next", async ({ open, holding }) => {
  using one = open({ "docs/a.md": "Alpha\n" });
  using two = open({ "docs/a.md": "Alpha\n" });
  // Each run writes only when both have looked.
  const [bothLooked, waiting] = [Promise.withResolvers<void>(), new Set()];
  for (const project of [one, two]) {
    project.intercept = async (request, serve) => {
      if (request.method !== "GET" && !request.url.endsWith("/query")) {
        if (waiting.add(project).size === 2) bothLooked.resolve();
        await bothLooked.promise;
      }
      return serve(request);
    };
  }
  await Promise.all([one, two].map((project) => project.publish("--project", "shared")));
  assert.equal(holding("Alpha").length, 2);
  one.loseLedger();
  assert.match((await one.publish("--project", "shared")).item("docs/a.md").warnings.join(), /is a twin/);
}, (site) => hasPages(site) && site.settings.type !== "confluence");

testAtSites(
  "an interrupt finishes what is in flight and saves it, and the next run does the rest",
  async ({ open, site, holding }) => {
    const words = Array.from({ length: 250 }, (_, index) => `Word${index}x`);
    using project = open(Object.fromEntries(words.map((word) => [`docs/${word}.md`, `${word} text\n`])));
    const interrupt = new AbortController();
    project.intercept = (request, serve) => {
      if (site.server.requests.some(({ write }) => write)) interrupt.abort(new Error("interrupted"));
      return serve(request);
    };
    const { code, summary } = await project.json(["publish"], { signal: interrupt.signal });
    assert.ok(code === 1 && summary.create > 0 && summary.failed > 0, JSON.stringify(summary));
    assert.equal((await project.plan()).summary.unchanged, summary.create);
    await project.publish();
    assert.equal(holding("x text").length, words.length);
  },
);
