import assert from "node:assert/strict";
import { TestProject } from "../project.ts";
import { ModelServer } from "../servers/model/mod.ts";

const TASKS = 'mappings:\n  - { integration: clickup, target: task, list_id: "id:901", agent: task_template }\n';

Deno.test("agents list and show work while a map is broken, and name a faulty template", async () => {
  using project = new TestProject({
    ".mdspecmap": "mappings:\n  - { integration: folder, agent: nope }\n",
    ".mdspec/agents/runbook.md": "Write a runbook.\n",
  });
  const { code, stdout } = await project.run(["agents", "list"]);
  assert.equal(code, 0);
  assert.match(stdout, /Sprint Task Template +built in.*\n[^]*runbook +\.mdspec\/agents\/runbook\.md/);
  assert.equal((await project.run(["agents", "show", "RunBook"])).stdout, "Write a runbook.\n");
  assert.match((await project.run(["agents", "show", "release", "notes"])).stdout, /## Breaking changes/);

  project.repo.write(".mdspec/agents/runbook.md", "Write\n{{spec}}");
  const broken = await project.run(["agents", "list"]);
  assert.equal(broken.code, 1);
  assert.match(broken.stderr, /runbook\.md:2:1 cannot be used/);
});

Deno.test("agents run shows a task's fields, the stated ones winning, and its text made harmless", async () => {
  const answer = () => JSON.stringify({ content: "::error::x\n\x1b[2JDo it.", priority: "low", tags: ["a", "b"] });
  const files = { ".mdspecmap": TASKS, "a.md": "Priority: High\n" };
  using project = new TestProject(files, { servers: [new ModelServer({ answer })] });
  const { stdout } = await project.run(["agents", "run", "a.md"]);
  assert.equal(stdout, "  priority  high\n  tags      a, b\n\n\\::error::x\n\\u001b[2JDo it.\n");

  const plain = await project.run(["agents", "run", "a.md"], { env: { MDSPEC_MODEL: "" } });
  assert.equal(plain.stdout, "  priority  high\n\nPriority: High\n");
  assert.match(plain.stderr, /built-in extraction/);
});

Deno.test("agents says what is wrong with a command line", async () => {
  using project = new TestProject({
    "docs/.mdspecmap": "mappings: [{ integration: folder }]",
    "docs/a.md": "A",
    "b.md": "B",
  });
  const faults: [string, number, RegExp][] = [
    ["show adrr", 2, /Did you mean "ADR"/],
    ["run", 2, /"run FILE"/],
    ["list --force", 2, /--force goes with/],
    ["run docs/b.md", 2, /no file docs\/b\.md/],
    ["run b.md", 2, /not published anywhere/],
    ["run docs/a.md", 2, /no template applies/],
    ["run docs/a.md --agent adr", 1, /needs a model/],
  ];
  for (const [line, expected, message] of faults) {
    const { code, stderr } = await project.run(["agents", ...line.split(" ")]);
    assert.equal(code, expected, line);
    assert.match(stderr, message);
  }
});
