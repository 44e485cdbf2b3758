import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { parse } from "yaml";
import { TestProject } from "../project.ts";
import { ClickUpServer } from "../servers/clickup/mod.ts";
import { ConfluenceServer } from "../servers/confluence/mod.ts";
import { NotionServer } from "../servers/notion/mod.ts";
import { MemoryS3 } from "../servers/s3/mod.ts";

const connections = (project: TestProject) => parse(project.repo.read("mdspec.yaml")).connections;

Deno.test("connect completes a map that lacks its bucket, and saves only what worked", async () => {
  const s3 = new MemoryS3();
  const before = "# Ours\r\nproject: 007 # fixed\r\n";
  const files = { ".mdspecmap": "mappings:\n  - integration: s3\n", "a.md": "# A", "mdspec.yaml": before };
  using project = new TestProject(files, { servers: [s3] });
  const wrong = await project.run(["connect", "s3", "--bucket", "not-ours"]);
  assert.deepEqual([wrong.code, project.repo.read("mdspec.yaml")], [1, before]);
  assert.match(wrong.stderr, /not-ours/);

  const { code, stderr } = await project.run(["connect", "--bucket", "acme-specs"]);
  assert.deepEqual([code, stderr], [0, "Next: mdspec publish\n"]);
  assert.ok(
    project.repo.read("mdspec.yaml").startsWith(`${before}connections:\r\n  s3:\r\n    bucket: acme-specs\r\n`),
  );
  assert.deepEqual(await s3.keys(), []);
});

Deno.test("connect names the permission that a bucket withholds", async () => {
  using project = new TestProject({}, { servers: [new MemoryS3()] });
  project.intercept = (request, serve) =>
    request.method === "PUT"
      ? Promise.resolve(new Response("<Error><Code>AccessDenied</Code></Error>", { status: 403 }))
      : serve(request);
  const { code, stderr } = await project.run(["connect", "s3", "--bucket", "acme-specs"]);
  assert.equal(code, 1);
  assert.match(stderr, /s3:PutObject/);
  assert.ok(!existsSync(project.repo.path("mdspec.yaml")));
});

Deno.test("connect tests every connection, and the parents of maps and aliases", async () => {
  const [notion, clickup, confluence] = [new NotionServer(), new ClickUpServer(), new ConfluenceServer()];
  const hidden = notion.addPage(null, "Hidden");
  notion.unshare(hidden);
  using project = new TestProject({
    "mdspec.yaml": "aliases:\n  gone: { connection: confluence, id: 424242 }\n",
    ".mdspecmap": `mappings:
      - { integration: notion, parent: ${notion.ids.notion_page} }
      - { integration: notion, parent: ${hidden} }
      - { integration: clickup, target: task, list_id: ${clickup.ids.clickup_list} }`,
  }, { servers: [notion, clickup, confluence] });
  const { code, stdout, stderr } = await project.run(["connect"]);
  assert.equal(code, 1);
  for (const id of [notion.ids.notion_page, clickup.ids.clickup_list]) {
    assert.match(stdout, RegExp(`${id} can be read`));
  }
  assert.match(stderr, RegExp(`notion: the parent ${hidden}: .*Connections`));
  assert.match(stderr, /confluence: the parent 424242/);
  assert.deepEqual(connections(project), { clickup: { workspace_id: "9001" } });
  assert.ok([notion, clickup, confluence].every(({ requests }) => requests.every(({ write }) => !write)));
});

Deno.test("a choice is asked for on a terminal, and named as a flag elsewhere", async () => {
  const notion = new NotionServer();
  const schema = { Name: "title", Content: "rich_text" };
  const { id, dataSources } = notion.addDatabase(null, "Two", [schema, schema]);
  using project = new TestProject({}, { servers: [notion] });
  const args = ["connect", "notion", "--database-id", id];
  assert.match((await project.run(args)).stderr, RegExp(`--data-source-id with one of: ${dataSources[0]}`));
  const answers = ["7", "2"];
  await project.run(args, { ask: () => Promise.resolve(answers.shift()!) });
  assert.deepEqual(connections(project), { notion: { database_id: id, data_source_id: dataSources[1] } });
});

Deno.test("a database given as a page's parent is told apart", async () => {
  const notion = new NotionServer();
  using project = new TestProject({ "a.md": "# A" }, { servers: [notion] });
  await project.run(["init", "--integration", "notion", "--parent", notion.ids.notion_database]);
  const cure = /run: mdspec (.*)/.exec((await project.run(["connect"])).stderr)![1];
  assert.equal((await project.run(cure.split(" "))).code, 0);
  await project.publish();
  assert.deepEqual(notion.rows().map(({ title }) => title), ["A"]);
});

Deno.test("a further connection takes neither the maps nor the token of the first", async () => {
  const dc = new ConfluenceServer({ edition: "datacenter" });
  const files = { ".mdspecmap": "mappings: [{ integration: confluence, parent: ENG }]", "a.md": "# A" };
  using project = new TestProject(files, { servers: [new ConfluenceServer()] });
  const args = ["connect", "dc", "--type", "confluence", "--space", "OPS"];
  assert.match((await project.run(args)).stderr, /MDSPEC_DC_CONFLUENCE_\w+ is not set/);
  for (const [name, value] of Object.entries(dc.env(project.serve(dc.handle)))) {
    project.env[`MDSPEC_DC_${name}`] = value;
  }
  assert.equal((await project.run(args)).code, 0);
  assert.deepEqual(connections(project).dc, { type: "confluence", space: "OPS" });
  assert.equal((await project.plan()).item("a.md").connection, "confluence");
});

Deno.test("connect refuses bad usage and a broken file before any request", async () => {
  const cases: [string, string[], RegExp][] = [
    ["ledger: [", ["notion"], /mdspec\.yaml:1/],
    ["", [], /no connection yet/],
    ["", ["noton"], /Did you mean "notion"/],
    ["", ["notion", "--bucket", "b"], /Notion has no setting --bucket/],
    ["", ["notion", "--type", "s3"], /is a Notion connection/],
    ["", ["a b", "--type", "notion"], /cannot name a connection/],
  ];
  for (const [text, words, message] of cases) {
    const notion = new NotionServer();
    using project = new TestProject({ "mdspec.yaml": text }, { servers: [notion] });
    const { code, stderr } = await project.run(["connect", ...words]);
    assert.match(stderr, message);
    assert.deepEqual([code, notion.requests], [2, []]);
  }
});

Deno.test("browse lists each service's places with their ids, before any set-up", async () => {
  const [notion, clickup, confluence, s3] = [
    new NotionServer(),
    new ClickUpServer(),
    new ConfluenceServer(),
    new MemoryS3(),
  ];
  await s3.put("content/a.md", "A");
  using project = new TestProject({}, { servers: [notion, clickup, confluence, s3] });
  const cases: [string[], string][] = [
    [["notion"], `${notion.ids.notion_page} +page +Root`],
    [["confluence"], "ENG +space +Engineering"],
    [["confluence", "ENG"], `${confluence.ids.confluence_page} +page +Parent page`],
    [["clickup", clickup.ids.clickup_space], `${clickup.ids.clickup_doc} +doc +Handbook`],
    [["s3", "--bucket", "acme-specs"], "content/"],
  ];
  for (const [words, line] of cases) {
    const { stdout, stderr } = await project.run(["browse", ...words]);
    assert.match(stdout, RegExp(`^${line}`, "m"), stderr);
    assert.match(stderr, /Next: mdspec init/);
  }
  assert.deepEqual((await project.json(["browse", "confluence"])).items[0], {
    id: "ENG",
    kind: "space",
    name: "Engineering",
  });
});

Deno.test("connect tests the buckets that parents name", async () => {
  for (const [bucket, code] of [["acme-specs", 0], ["not-ours", 1]]) {
    using project = new TestProject({ "mdspec.yaml": "# Ours\n" }, { servers: [new MemoryS3()] });
    await project.run(["init", "--parent", `s3://${bucket}/docs`]);
    const result = await project.run(["connect"]);
    assert.equal(result.code, code, result.stderr);
    assert.match(result.stdout + result.stderr, RegExp(`${bucket}`));
    assert.equal(project.repo.read("mdspec.yaml"), "# Ours\n");
  }
});
