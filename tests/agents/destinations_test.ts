import assert from "node:assert/strict";
import { TestProject } from "../project.ts";
import type { Tree } from "../repository.ts";
import { ClickUpServer } from "../servers/clickup/mod.ts";
import { ConfluenceServer } from "../servers/confluence/mod.ts";
import { ModelServer } from "../servers/model/mod.ts";
import { NotionServer } from "../servers/notion/mod.ts";
import { MemoryS3 } from "../servers/s3/mod.ts";
import type { TestServer } from "../servers/server.ts";

const PNG = Uint8Array.from([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a]);
const picture = (name: string) => Uint8Array.from([...PNG, ...new TextEncoder().encode(name)]);

function on<S extends TestServer>(make: () => S, mapping: (server: S) => string, settings = (_: S) => "") {
  return (files: Tree) => {
    const [server, model] = [make(), new ModelServer()];
    const config = {
      "docs/.mdspecmap": `default: { agent: ADR }\nmappings:\n  - { ${mapping(server)} }\n`,
      "mdspec.yaml": `project: handbook\n${settings(server)}`,
    };
    return { server, model, project: new TestProject({ ...config, ...files }, { servers: [server, model] }) };
  };
}

const clickup = () => new ClickUpServer();
const DESTINATIONS = {
  "S3": on(
    () => new MemoryS3(),
    () => "integration: s3",
    ({ ids }) => `connections: { s3: { bucket: ${ids.s3_bucket} } }`,
  ),
  "Notion pages": on(() => new NotionServer(), ({ ids }) => `integration: notion, parent: "id:${ids.notion_page}"`),
  "Notion rows": on(
    () => new NotionServer(),
    () => "integration: notion",
    ({ ids }) => `connections: { notion: { database_id: "${ids.notion_database}" } }`,
  ),
  "Confluence": on(
    () => new ConfluenceServer(),
    ({ ids }) => `integration: confluence, parent: "id:${ids.confluence_page}"`,
  ),
  "Confluence Data Center": on(
    () => new ConfluenceServer({ edition: "datacenter" }),
    ({ ids }) => `integration: confluence, parent: "id:${ids.confluence_page}"`,
  ),
  "ClickUp pages": on(clickup, ({ ids }) => `integration: clickup, parent_doc: "id:${ids.clickup_doc}"`),
  "ClickUp Docs": on(clickup, ({ ids }) => `integration: clickup, space_id: "id:${ids.clickup_space}"`),
  "ClickUp tasks": on(clickup, ({ ids }) => `integration: clickup, target: task, list_id: "id:${ids.clickup_list}"`),
};

for (const [name, open] of Object.entries(DESTINATIONS)) {
  Deno.test(`${name}: unchanged specs go to the model once, with ledger and cache lost`, async () => {
    const opened = open({
      "docs/a.md": "# A\n\nSee [B](sub/b.md#why).\n\n![Flow](flow.png)\n",
      "docs/sub/b.md": "# B\n\n## Why\n\nSee [A](../a.md).\n",
      "docs/flow.png": picture("flow"),
    });
    using project = opened.project;
    const { model, server } = opened;
    for (const spec of ["First.", "Edited."]) {
      project.repo.write("docs/c.md", `# C\n\n${spec}\n`);
      await project.publish();
      const [calls, requests] = [model.calls.length, server.requests.length];
      assert.equal(calls, spec === "First." ? 3 : 4);
      project.repo.remove(".mdspec");
      assert.deepEqual((await project.publish()).summary, { unchanged: 3 });
      assert.equal(model.calls.length, calls);
      assert.deepEqual(server.requests.slice(requests).filter(({ write }) => write), []);
    }
  });

  Deno.test(`${name}: a hostile reply changes no id, parent or path, and uploads no file`, async () => {
    const opened = open({
      "docs/a.md": "# A\n\nFirst.\n",
      "docs/b.md": "# B\n\nBystander.\n",
      "docs/private.png": picture("PRIVATE BYTES"),
    });
    using project = opened.project;
    const before = await project.publish();
    const other = before.item("docs/b.md").id;
    const keys = ["id", "clickup_id", "notion_page_id", "confluence_page_id", "s3_key", "parent", "path", "title"];
    const content = [
      `---\n${keys.map((key) => `${key}: "${other}"`).join("\n")}\n---\n# Hijacked`,
      '![a](private.png) <img src="/docs/private.png"> ![b][r] [c](private.png)\n\n[r]: ./private.png',
      `![d](file://${project.repo.path("docs/private.png")})`,
      "mdspec:1:handbook:docs/b.md:00:00:::",
    ].join("\n\n");
    const task = { content, ...Object.fromEntries(keys.map((key) => [key, other])) };
    opened.model.answer = () => name === "ClickUp tasks" ? JSON.stringify(task) : content;
    const sent: string[] = [];
    project.intercept = async (request, serve) => {
      if (request.method !== "GET") sent.push(`${request.url} ${await request.clone().text()}`);
      return serve(request);
    };
    project.repo.write("docs/a.md", "# A\n\nSecond.\n");

    const places = ({ items }: typeof before) =>
      items.map(({ path, id, title, location }) => [path, id, title, location]);
    assert.deepEqual(places(await project.publish()), places(before));
    assert.ok(sent.some((request) => request.includes("Hijacked")));
    assert.deepEqual(sent.filter((request) => request.includes("PRIVATE BYTES") || request.includes(other!)), []);
    project.loseLedger();
    const recovered = await project.publish();
    assert.deepEqual([places(recovered), recovered.summary], [places(before), { unchanged: 2 }]);
  });
}
