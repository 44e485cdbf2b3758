import assert from "node:assert/strict";
import { onSite, Site } from "./site.ts";

onSite("namesakes are qualified by their paths, whatever their letter case", {
  "one/plan.md": "# Rollout",
  "two/plan.md": "# rollout",
  "one/api/a.md": "A",
  "api/b.md": "B",
}, async (site) => {
  const writes = await site.writes();
  assert.deepEqual(writes.filter(({ status }) => status !== 200), []);
  assert.deepEqual(site.outline(), [
    "api (handbook)",
    "api (handbook) > b",
    "one",
    "one > Rollout (one/plan.md)",
    "one > api (one/api)",
    "one > api (one/api) > a",
    "two",
    "two > rollout (two/plan.md)",
  ]);
});

onSite("a page keeps its title until its spec's changes", { "a.md": "# Plan" }, async (site) => {
  await site.publish();
  site.write({ "a.md": "# Plan\n\nMore", "b.md": "# Plan" });
  await site.publish();
  assert.deepEqual(site.outline(), ["Plan", "Plan (b.md)"]);
  site.write({ "a.md": "# Scheme", "b.md": "# Plan\n\nMore" });
  site.loseLedger();
  await site.publish();
  assert.deepEqual(site.outline(), ["Plan (b.md)", "Scheme"]);
});

onSite(
  "someone else's page is never taken over, seen or not",
  { "a.md": "# Plan", "b.md": "# Secret" },
  async (site) => {
    const { server } = site;
    const foreign = server.addPage(server.ids.confluence_page, "PLAN", "<p>Theirs</p>");
    server.edit(foreign, { body: "<p>Theirs, revised</p>" });
    server.addPage(server.ids.confluence_homepage, "Plan (a.md)");
    server.addHiddenPage("Secret");
    assert.match((await site.publish()).item("a.md").warnings.join(), /another page.*"Plan"/);
    assert.deepEqual(site.outline(), ["PLAN", "Plan (handbook: a.md)", "Secret (b.md)"]);
    site.write({ "b.md": "# Plan (A.md)" });
    await site.publish();
    assert.deepEqual(site.outline(), ["PLAN", "Plan (A.md) (b.md)", "Plan (handbook: a.md)"]);
    assert.equal(server.page(foreign).version, 2);
  },
);

onSite("two projects share a parent", { "a.md": "First" }, async (site) => {
  await site.publish();
  site.write({ "a.md": "Second", "mdspec.yaml": "project: other\n" });
  await site.publish();
  assert.deepEqual([site.page("a").text, site.page("a (a.md)").text], ["First", "Second"]);
});

onSite("two connections to one space keep a page each", { "a.md": "Text" }, async (site) => {
  const { server: { ids } } = site;
  const other = site.server.addPage(ids.confluence_homepage, "Mirror");
  for (const [name, value] of Object.entries(site.env)) site.env[`MDSPEC_MIRROR_${name}`] = value;
  await site.publish();
  site.write({ "mdspec.yaml": "project: handbook\nconnections:\n  confluence: {}\n  mirror: { type: confluence }\n" });
  site.mapTo(ids.confluence_page, `  - connection: mirror\n    integration: confluence\n    parent: id:${other}\n`);
  await site.publish();
  assert.deepEqual([site.outline(), site.outline(other)], [["a"], ["a (a.md)"]]);
});

onSite("a title that is too long is cut, and shown whole in the body", {}, async (site) => {
  const title = "x".repeat(253) + "😀 and the end";
  site.write({ "a.md": `# ${title}\n\nText` });
  await site.publish();
  assert.equal(site.page("x".repeat(253) + "…").text, `${title}\nText`);
});

Deno.test("an archived page is left alone, and keeps its title", async () => {
  using site = new Site({ "a.md": "One" }, { edition: "cloud" });
  await site.publish();
  const { id } = site.page("a");
  site.server.archive(id);
  site.write({ "a.md": "Two" });
  await site.publish();
  assert.deepEqual([site.server.page(id).text, site.outline()], ["One", ["a (a.md)"]]);
});
