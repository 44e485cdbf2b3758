import assert from "node:assert/strict";
import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { folder } from "../../../src/destinations/folder/mod.ts";
import { TestProject } from "../../project.ts";
import type { Tree } from "../../repository.ts";
import { backupsOf } from "../s3/bucket.ts";

const MAP = "mappings:\n  - integration: folder\n    maintain_hierarchy: true\n";
const OUT = ".mdspec/out";

function projectOf(files: Tree, env: Record<string, string> = {}): TestProject {
  return new TestProject({ ".mdspecmap": MAP, "mdspec.yaml": "project: handbook\n", ...files }, { env });
}

const declaring = (key: string) => `---\ns3_key: '${key}'\n---\nText\n`;

Deno.test("specs become files, with nothing beside them and a ledger that names no machine", async () => {
  using project = projectOf({ "docs/a.md": "---\ntitle: T\n---\n# Größe\r\n" });
  const { id, url } = (await project.publish()).item("docs/a.md");
  assert.deepEqual([id, url], ["docs/a.md", `${OUT}/docs/a.md`]);
  assert.equal(project.repo.read(url!), "# Größe\r\n");
  assert.deepEqual(readdirSync(project.repo.path(`${OUT}/docs`)), ["a.md"]);
  using other = projectOf({ "docs/a.md": "---\ntitle: T\n---\n# Größe\n" });
  other.env.MDSPEC_FOLDER_ROOT = other.repo.path(OUT);
  await other.publish();
  assert.equal(other.repo.read(".mdspec/ledger.json"), project.repo.read(".mdspec/ledger.json"));
});

Deno.test("a deleted file is written again, and a new root is filled", async () => {
  using project = projectOf({ "a.md": "A\n", "b.md": "B\n" });
  await project.publish();
  project.repo.remove(`${OUT}/a.md`);
  assert.deepEqual((await project.publish()).summary, { create: 1, unchanged: 1 });
  assert.equal(project.repo.read(`${OUT}/a.md`), "A\n");
  project.env.MDSPEC_FOLDER_ROOT = "../site";
  assert.equal((await project.publish()).item("b.md").url, "../site/b.md");
  assert.equal(readFileSync(join(project.repo.outside, "site/b.md"), "utf8"), "B\n");
});

Deno.test("with no ledger an equal file is unchanged, and another is backed up", async () => {
  using project = projectOf({ "a.md": "A\n", "b.md": "B\n", [`${OUT}/a.md`]: "A\n", [`${OUT}/b.md`]: "Other\n" });
  assert.deepEqual((await project.publish()).summary, { unchanged: 1, create: 1 });
  assert.deepEqual([project.repo.read(`${OUT}/b.md`), backupsOf(project)], ["B\n", ["Other\n"]]);
});

Deno.test("an edit is noticed, and other line ends are none", async () => {
  using project = projectOf({ "a.md": "A\n", "b.md": "B\n" });
  await project.publish();
  project.repo.write({ "a.md": "A2\n", "b.md": "B2\n", [`${OUT}/a.md`]: "A\r\n", [`${OUT}/b.md`]: "By hand\n" });
  assert.deepEqual((await project.publish("--on-remote-edit", "skip")).summary, { update: 1, skip: 1 });
  assert.deepEqual([project.repo.read(`${OUT}/a.md`), project.repo.read(`${OUT}/b.md`)], ["A2\n", "By hand\n"]);
});

Deno.test("--prune removes a file and its emptied folder, after a backup", async () => {
  using project = projectOf({ "a.md": "A\n", "old/b.md": "B\n", [`${OUT}/foreign.md`]: "Foreign\n" });
  await project.publish();
  project.repo.remove("old");
  await project.publish("--prune");
  assert.deepEqual(readdirSync(project.repo.path(OUT)).sort(), ["a.md", "foreign.md"]);
  assert.deepEqual(backupsOf(project), ["B\n"]);
});

Deno.test("a key that could leave the folder, on any system, is refused", () => {
  const keys = [
    "../a.md",
    "a/../../b.md",
    "/a.md",
    "a\\b.md",
    "C:/a.md",
    "C:a.md",
    "nul.md",
    "x/COM1",
    "a.md:b",
    "a./b",
  ];
  for (const declared of [...keys, ".git/config", "x/.GIT/config", "git~1/config", ".mdspecmap", "é".repeat(128)]) {
    assert.throws(() => folder.objects!.locate("/", { declared }), /the key/, declared);
  }
  assert.throws(() => folder.container({ settings: {}, target: "document", parent: "../up" }), /the prefix/);
  assert.equal(folder.objects!.locate("/site/", { below: "console.md" }).id, "site/console.md");
  assert.equal(folder.objects!.locate("/site/", { declared: "s3://acme/a.md" }).id, "a.md");
});

Deno.test("no symlink in the output, or in its place, is followed", async () => {
  for (const link of [OUT, `${OUT}/docs`, `${OUT}/docs/a.md`]) {
    using project = projectOf({ "docs/a.md": "A\n" });
    const elsewhere = join(project.repo.outside, "elsewhere");
    mkdirSync(elsewhere);
    project.repo.symlink(link, link.endsWith(".md") ? join(elsewhere, "a.md") : elsewhere);
    assert.match((await project.json(["publish"])).item("docs/a.md").error!, /is a symlink/, link);
    assert.deepEqual(readdirSync(elsewhere), []);
  }
});

Deno.test("keys that differ only in letter case both fail", async () => {
  using project = projectOf({ "a.md": declaring("Guide.md"), "b.md": declaring("guide.md"), "c.md": "C\n" });
  assert.match((await project.json(["publish"])).item("a.md").error!, /Guide.md and guide.md differ only in letter/);
  assert.deepEqual(readdirSync(project.repo.path(OUT)), ["c.md"]);
});

Deno.test("output never lands on the repository's own files", async () => {
  const map = `${MAP}    skip: [b.md]\n`;
  for (
    const [root, key] of [["..", "repo/b.md"], [".git", "b.md"], [".mdspec", "b.md"], ["docs", "b.md"], [".", "b.md"]]
  ) {
    const files = { "a.md": declaring(key), "b.md": "B\n", "docs/.mdspecmap": map, "docs/b.md": "B\n" };
    using project = projectOf({ ...files, ".mdspecmap": map }, { MDSPEC_FOLDER_ROOT: root });
    assert.match((await project.run(["publish", "--only", "a.md"])).stderr, /Set MDSPEC_FOLDER_ROOT/, root);
    assert.deepEqual([project.repo.read("b.md"), project.repo.read("docs/b.md")], ["B\n", "B\n"]);
    assert.ok(!existsSync(project.repo.path(".git")) && !existsSync(project.repo.path(".mdspec/b.md")));
  }
});

Deno.test("connect and browse work on a folder", async () => {
  using project = projectOf({ [`${OUT}/site/a.md`]: "A\n" });
  assert.equal((await project.run(["connect", "folder"])).code, 0);
  assert.deepEqual(readdirSync(project.repo.path(OUT)), ["site"]);
  assert.match((await project.run(["browse", "folder"])).stdout, /site\//);
});
