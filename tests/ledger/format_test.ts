import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { formatLedgers, parseLedgers } from "../../src/ledger/format.ts";
import { TestProject } from "../project.ts";
import { MemoryS3 } from "../servers/s3/mod.ts";

const LEDGER = ".mdspec/ledger.json";
const FILES = {
  "mdspec.yaml": "project: handbook\n",
  ".mdspecmap": "mappings: [{ integration: folder }]",
  "a.md": "A\n",
  "b.md": "B\n",
};
const ON_S3 = { ...FILES, ".mdspecmap": "mappings: [{ integration: s3, parent: s3://acme-specs }]" };

Deno.test("the ledger is the same whatever the order of publishing, and reads back whole", async () => {
  using once = new TestProject(FILES);
  using twice = new TestProject(FILES);
  await once.publish();
  await twice.publish("--only", "b.md");
  await twice.publish();
  const text = once.repo.read(LEDGER);
  assert.equal(twice.repo.read(LEDGER), text);
  assert.equal(JSON.parse(text).version, 1);
  assert.equal(formatLedgers(parseLedgers(text, LEDGER)), text);
});

Deno.test("ledgers of two branches that edit neighbouring specs merge with no conflict", async () => {
  using project = new TestProject({ ...FILES, ".gitignore": ".mdspec/out\n" }, { git: true });
  const { repo } = project;
  const publishEdit = async (files: Record<string, string>) => {
    repo.commit(files);
    await project.publish();
    repo.commit();
  };
  await publishEdit({});
  repo.git("branch", "other");
  await publishEdit({ "a.md": "A2\n" });
  repo.git("checkout", "--quiet", "other");
  await publishEdit({ "b.md": "B2\n" });
  repo.git("merge", "--quiet", "--no-edit", "main");
  assert.deepEqual((await project.plan()).summary, { unchanged: 2 });
});

const REFUSED: [string, string, RegExp][] = [
  ["cut short", '{"version": 1, "proj', /damaged: it is not whole JSON.*move it away/],
  ["empty", "", /damaged/],
  ["in conflict", "<<<<<<< HEAD\n{}\n=======\n{}\n>>>>>>> other\n", /merge conflict/],
  [
    "of the wrong shape",
    '{"version": 1, "projects": [{"name": "x", "maps": [], "connections": [{"name": 1}]}]}',
    /projects\.0\.connections\.0\.name/,
  ],
  ["from a later release", '{"version": 2}', /version 2, from a newer mdspec.*Upgrade/],
];

for (const [name, text, pattern] of REFUSED) {
  Deno.test(`a ledger that is ${name} is refused and never overwritten`, async () => {
    using project = new TestProject({ ...FILES, [LEDGER]: text });
    for (const command of [["plan"], ["publish"], ["publish", "--force"]]) {
      const { code, stderr } = await project.run(command);
      assert.equal(code, 2);
      assert.match(stderr, pattern);
    }
    assert.equal(project.repo.read(LEDGER), text);
    assert.ok(!existsSync(project.repo.path(".mdspec/out")));
  });
}

Deno.test("the ledger is saved while other specs are still on their way", async () => {
  const s3 = new MemoryS3();
  using project = new TestProject(ON_S3, { servers: [s3] });
  const saved = () => existsSync(project.repo.path(LEDGER)) && project.repo.read(LEDGER).includes('"path": "a.md"');
  let savedInTime = false;
  project.intercept = async (request, serve) => {
    if (request.method === "PUT" && request.url.includes("b.md")) {
      for (let tries = 0; tries < 500 && !(savedInTime = saved()); tries++) {
        await new Promise((resolve) => setTimeout(resolve, 20));
      }
    }
    return serve(request);
  };
  await project.publish();
  assert.ok(savedInTime);
});

Deno.test("plan and a dry run write nothing", async () => {
  const s3 = new MemoryS3();
  using project = new TestProject(ON_S3, { servers: [s3] });
  assert.deepEqual((await project.plan()).summary, { create: 2 });
  assert.deepEqual((await project.publish("--dry-run")).summary, { create: 2 });
  assert.deepEqual([s3.keys(), existsSync(project.repo.path(".mdspec"))], [[], false]);
});

Deno.test("a project that is given a name keeps its pages, and a second name has a ledger of its own", async () => {
  const s3 = new MemoryS3();
  using project = new TestProject({ ...ON_S3, "mdspec.yaml": "" }, { servers: [s3] });
  await project.publish();
  assert.deepEqual((await project.publish("--project", "handbook")).summary, { update: 2 });
  assert.deepEqual((await project.plan("--project", "other")).summary, { create: 2 });
  project.loseLedger();
  assert.deepEqual((await project.publish("--project", "handbook")).summary, { unchanged: 2 });
});

Deno.test("a repository that gains a remote keeps its ledger, and is told to fix its name", async () => {
  using project = new TestProject({ ...FILES, "mdspec.yaml": "" }, { git: true });
  await project.publish();
  project.repo.git("remote", "add", "origin", `${project.repo.outside}/elsewhere.git`);
  const { summary, stderr } = await project.plan();
  assert.deepEqual(summary, { unchanged: 2 });
  assert.match(stderr, /Add "project: repo-[0-9a-f]{8}" to mdspec.yaml/);
});
