import assert from "node:assert/strict";
import { NotionProject, numbered, spec } from "./workspace.ts";

Deno.test("a spec becomes a row with its body in Content and its blocks on the row's page", async () => {
  const body = `# A\n\n${"word ".repeat(900)}😀\n`;
  using project = new NotionProject({ "docs/deep/a.md": body.replaceAll("\n", "\r\n") }, { database: true });
  await project.push();
  assert.deepEqual(project.server.rows().map(({ properties }) => properties), [{ Name: "A", Content: body }]);
  assert.deepEqual(project.texts("A"), [body.slice(5, -1)]);
  await project.push({ "docs/deep/a.md": "# B\n\nShort" });
  assert.deepEqual(project.server.rows().map(({ properties }) => properties), [{ Name: "B", Content: "# B\n\nShort" }]);
  assert.deepEqual(project.server.schema(), { Name: "title", Content: "rich_text" });
});

Deno.test("with no ledger, rows are found by the query alone", async () => {
  const files = Object.fromEntries(numbered(120, (n) => `${n}.md`).map((path) => [path, "# Same title\n\nText"]));
  using project = new NotionProject(files, { database: true });
  project.server.addPage(project.server.ids.notion_data_source, "Same title", ["Theirs"]);
  await project.push();
  project.loseLedger();
  const { requests, writes } = await project.push();
  assert.deepEqual([writes, requests.filter(({ path }) => path.includes("/blocks/"))], [[], []]);
  assert.equal(project.server.rows().length, 121);
});

Deno.test("an empty spec, and one too long for Content, keep their rows", async () => {
  const long = numbered(300, (n) => `${n} ${"語".repeat(1000)}`);
  using project = new NotionProject({ ...spec(...long), "empty.md": "" }, { database: true });
  const { item } = await project.push();
  assert.match(item("a.md").warnings.join(), /Content property holds only the first/);
  assert.deepEqual(project.texts("A"), long);
  project.loseLedger();
  assert.deepEqual((await project.push()).writes, []);
});

Deno.test("a parent that names another database moves the row there, with its Content", async () => {
  using project = new NotionProject(spec("Text"), { database: true });
  await project.push();
  const id = project.id("A");
  const other = project.server.addDatabase(null, "Other", [{ Task: "title", Content: "rich_text" }]);
  await project.push({ ".mdspecmap": `mappings:\n  - integration: notion\n    parent: id:${other.id}\n` });
  const rows = project.server.rows(other.id).map((row) => [row.id, row.properties]);
  assert.deepEqual(rows, [[id, { Task: "A", Content: "# A\n\nText\n" }]]);
});

Deno.test("several data sources, or a wrong schema, fail with the cure before any write", async () => {
  using project = new NotionProject(spec("Text"));
  const good = { Name: "title", Content: "rich_text" };
  const { id, dataSources } = project.server.addDatabase(null, "Two", [{ ...good, Content: "number" }, good]);
  const error = async () => (await project.json(["publish"])).item("a.md").error!;
  project.connect({ database_id: id });
  assert.match(await error(), /several data sources.*data_source_id/);
  project.connect({ database_id: id, data_source_id: dataSources[0] });
  assert.match(await error(), /"Content" of type rich_text, and has one of type number/);
  assert.deepEqual(project.server.requests.filter(({ write }) => write), []);
  project.connect({ database_id: id, data_source_id: dataSources[1] });
  await project.push();
  assert.equal(project.server.rows(dataSources[1]).length, 1);
});
