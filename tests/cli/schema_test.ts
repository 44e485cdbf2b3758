import assert from "node:assert/strict";
import { Ajv } from "ajv";
import { parse } from "yaml";
import { TestProject } from "../project.ts";

const EXAMPLES = {
  map: {
    file: ".mdspecmap",
    good: [
      "mappings: []",
      "version: 1\nsub_folders: [a/*]\ndefault: { integration: folder, maintain_hierarchy: repo }\nmappings: [{}]",
      "mappings: [{ integration: confluence, parent: 123, depth: 2, skip: x.md, frontmatter_map: { id: key } }]",
      "sync_all_on_first_run: false\nmappings: []\nspecs: { a.md: { title: 2024, agent: none } }",
    ],
    bad: [
      "version: 1",
      "version: 2\nmappings: []",
      "mappings: { integration: folder }",
      "mappings: [{ integration: jira }]",
      "mappings: [{ integration: folder, depth: 0 }]",
      "mappings: [{ integration: folder, parnet: a }]",
      "mappings: [{ integration: folder, skip: [[a]] }]",
      "mappings: []\nsub_folders: maybe",
      "mappings: []\nspecs: { a.md: { title: [a] } }",
    ],
  },
  config: {
    file: "mdspec.yaml",
    good: [
      "",
      "project: a\nledger: s3://b/key.json\non_remote_edit: skip",
      "connections:\n  notion:\n  dc: { type: confluence, space: ENG }\naliases:",
      "aliases: { a: { connection: clickup, id: 9001 } }",
    ],
    bad: ["ledger: s3://b", "connections: [s3]", "connections: { notion: { token: a } }", "aliases: { a: b }", "a: b"],
  },
};

for (const [kind, { file, good, bad }] of Object.entries(EXAMPLES)) {
  const saved = Deno.readTextFileSync(new URL(`../../docs/schemas/${kind}.json`, import.meta.url));

  Deno.test(`the ${kind} schema in the docs is current`, async () => {
    using project = new TestProject();
    const cure = `Run: deno task -q mdspec schema ${kind} > docs/schemas/${kind}.json && deno fmt docs/schemas`;
    assert.deepEqual(JSON.parse(saved), JSON.parse((await project.run(["schema", kind])).stdout), cure);
  });

  Deno.test(`the ${kind} schema and the validator agree`, async () => {
    const accepts = new Ajv({ allowUnionTypes: true }).compile(JSON.parse(saved));
    for (const text of [...good, ...bad]) {
      using project = new TestProject({ ".mdspecmap": "mappings: []", "a.md": "# A", [file]: text });
      const valid = good.includes(text);
      assert.deepEqual([accepts(parse(text)), (await project.run(["plan"])).code], [valid, valid ? 0 : 2], text);
    }
    using project = new TestProject();
    await project.run(["init"]);
    assert.ok(accepts(parse(project.repo.read(file))));
    for (const key of Object.values<{ description?: string }>(JSON.parse(saved).properties)) assert.ok(key.description);
  });
}
