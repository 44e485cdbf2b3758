import assert from "node:assert/strict";
import { onSite, Site } from "./site.ts";

onSite("a folder shows its README, or else its children", {
  "api/a.md": "A",
  "guide/README.md": "Welcome",
  "guide/b.md": "B",
}, async (site) => {
  await site.publish();
  assert.deepEqual(site.outline(), ["api", "api > a", "guide", "guide > b"]);
  assert.match(site.page("api").body, /ac:name="children"/);
  assert.equal(site.page("guide").text, "Welcome");
});

onSite("a space serves as a parent by key, id or setting, and a page by its title", { "a.md": "A" }, async (site) => {
  const { ids } = site.server;
  const parents = [
    ["eng", ids.confluence_homepage],
    [`${site.env.CONFLUENCE_URL}/display/ENG/Parent+page`, ids.confluence_page],
    [ids.confluence_space, ids.confluence_homepage],
  ];
  for (const [parent, expected] of parents) {
    site.mapTo(parent);
    await site.publish();
    assert.equal(site.page("a").parent, expected);
  }
  site.write({
    ".mdspecmap": "mappings:\n  - integration: confluence\n",
    "mdspec.yaml": "project: handbook\nconnections:\n  confluence: { space: ENG }\n",
  });
  await site.publish();
  site.loseLedger();
  assert.deepEqual(await site.writes(), []);
  assert.deepEqual(site.outline(ids.confluence_homepage), ["Parent page", "a"]);
});

Deno.test("a Cloud folder serves as a parent, to any depth", async () => {
  using site = new Site({ "a/b/c/d/e/f/g/h/i/j/k/l/m.md": "Deep" }, { edition: "cloud", maxPageSize: 4 });
  const folder = site.server.addFolder(site.server.ids.confluence_homepage, "Specs");
  site.mapTo(folder);
  await site.publish();
  site.loseLedger();
  assert.deepEqual(await site.writes(), []);
  assert.equal(site.outline(folder).length, 13);
});

onSite("a moved spec keeps its page and address", { "one/a.md": "Text" }, async (site) => {
  const before = (await site.publish()).item("one/a.md");
  site.remove("one");
  site.write({ "two/b.md": "Text" });
  site.loseLedger();
  const after = (await site.publish("--prune")).item("two/b.md");
  assert.deepEqual([after.action, after.id, after.url], ["move", before.id, before.url]);
  assert.deepEqual(site.outline(), ["two", "two > b"]);
});

onSite("a new parent gets the old page, though the ledger is lost", { "a.md": "Text" }, async (site) => {
  await site.publish();
  const parent = site.server.addPage(site.server.ids.confluence_homepage, "Elsewhere");
  site.mapTo(parent);
  site.loseLedger();
  await site.publish();
  assert.deepEqual([site.outline(), site.outline(parent)], [[], ["a"]]);
});

onSite("a move that cannot be made is warned of, and the page updated in place", { "a.md": "One" }, async (site) => {
  await site.publish();
  const below = site.server.addPage(site.page("a").id, "Below");
  for (const [parent, warning] of [["OPS", /another space/], [below, /lies below it/]] as const) {
    site.mapTo(parent);
    site.write({ "a.md": parent });
    assert.match((await site.publish()).item("a.md").warnings.join(), warning);
    assert.deepEqual([site.page("a").text, site.outline()], [parent, ["a", "a > Below"]]);
    assert.deepEqual(await site.cost(), []);
  }
});

onSite("a parent that is gone fails with the cure", { "a.md": "A" }, async (site) => {
  const { confluence_page: id } = site.server.ids;
  site.server.trash(id);
  assert.match((await site.json(["publish"])).item("a.md").error!, /"Parent page" is trashed. Restore it/);
  site.server.purge(id);
  assert.match((await site.json(["publish"])).item("a.md").error!, /has no page, folder or space.*mdspec browse/);
});

onSite("trashed and purged pages are made again", { "api/a.md": "One", "b.md": "One" }, async (site) => {
  await site.publish();
  site.server.trash(site.page("api").id);
  site.server.purge(site.page("b").id);
  site.write({ "api/c.md": "New", "b.md": "Two" });
  await site.publish();
  assert.deepEqual(site.outline(), ["api", "api > a", "api > c", "b"]);
}, { trashFreesTitle: true });

onSite("a page in the trash stays there, and may hold its title", { "a.md": "One" }, async (site) => {
  const { id } = (await site.publish()).item("a.md");
  site.server.trash(id!);
  site.write({ "a.md": "Two" });
  await site.publish();
  assert.deepEqual([site.server.page(id!).status, site.outline()], ["trashed", ["a (a.md)"]]);
});

onSite("a page that is only hidden is not made again", { "a.md": "One" }, async (site) => {
  await site.publish();
  site.server.restrict(site.page("a").id, "none");
  site.write({ "a.md": "Two" });
  for (const flags of [[], [], ["--verify"]]) {
    assert.match((await site.json(["publish", ...flags])).item("a.md").error!, /hidden from the account/);
  }
  assert.deepEqual(site.outline(), ["a"]);
});

onSite("a declared page is adopted where it is, and let go with its id", {}, async (site) => {
  const { server } = site;
  const id = server.addPage(server.ids.confluence_homepage, "Old", "<p>Handwritten</p>");
  site.write({ "a.md": `---\nconfluence_page_id: ${site.env.CONFLUENCE_URL}/display/ENG/Old\n---\n# Old\n\nNew` });
  await site.publish();
  assert.deepEqual([server.page(id).text, site.outline()], ["New", []]);
  assert.match(site.backups().join(), /Handwritten/);
  site.loseLedger();
  assert.deepEqual(await site.writes(), []);
  site.write({ "a.md": "# Old\n\nNewer" });
  await site.publish();
  assert.deepEqual([server.page(id).text, site.outline()], ["New", ["Old (a.md)"]]);
});

onSite("pruning trashes a page, but not one with a person's page under it", {
  "a.md": "A",
  "b.md": "B",
  "c.md": "C",
}, async (site) => {
  await site.publish();
  site.server.addPage(site.page("b").id, "Notes");
  site.reword("a", "<p>A</p>", "<p>Last words</p>");
  site.remove("a.md");
  site.remove("b.md");
  assert.match((await site.json(["publish", "--prune"])).item("b.md").error!, /"Notes" is still under "b"/);
  assert.deepEqual(site.outline(), ["b", "b > Notes", "c"]);
  assert.deepEqual(site.server.pages("ENG", "trashed").map(({ title }) => title), ["a"]);
  assert.match(site.backups().join(), /Last words/);
});

onSite("of a page and its copy, the original is updated", { "a.md": "One" }, async (site) => {
  await site.publish();
  site.server.addPage(site.server.ids.confluence_page, "A copy", site.page("a").body);
  site.loseLedger();
  site.write({ "a.md": "Two" });
  await site.publish();
  assert.deepEqual([site.page("a").text, site.page("A copy").text], ["Two", "One"]);
});
