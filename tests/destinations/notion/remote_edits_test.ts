import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { NotionProject, spec } from "./workspace.ts";

function backups({ repo }: NotionProject): string {
  return readdirSync(repo.path(".mdspec/backups"), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile()).map((entry) => readFileSync(join(entry.parentPath, entry.name), "utf8")).join();
}

const EDITS: Record<string, (project: NotionProject) => void> = {
  "edit of a block": (project) => project.server.editBlock(project.blocks("A")[0].id, "By hand"),
  "edit of a nested block": (project) => project.server.editBlock(project.blocks("A")[1].children[0].id, "By hand"),
  "block after the source line": (project) => project.server.addBlock(project.id("A"), "By hand"),
  "new title": (project) => project.server.rename(project.id("A"), "By hand"),
};

for (const [name, edit] of Object.entries(EDITS)) {
  Deno.test(`a person's ${name} is saved before it is overwritten, with or without a ledger`, async () => {
    for (const [forget, database] of [[false, false], [true, false], [true, true]]) {
      using project = new NotionProject(spec("One", "- top\n  - nested", "Old"), { database });
      await project.push();
      const id = project.id("A");
      edit(project);
      if (forget) project.loseLedger();
      const kept = await project.push(spec("One", "- top\n  - nested", "New"), "--on-remote-edit", "skip");
      assert.deepEqual([kept.item("a.md").action, kept.writes], ["skip", []]);
      const { item } = await project.push();
      assert.match(item("a.md").warnings.join(), /by Editor at 2026-01-15T/);
      assert.match(backups(project), /By hand/);
      assert.match(project.server.text(id), /^One\ntop\nnested\nNew\nPublished by[^\n]*$/);
      await project.push(spec("Later"), "--on-remote-edit", "fail");
    }
  });
}

Deno.test("a deleted block or source line counts as an edit, and is put back", async () => {
  for (const index of [0, -1]) {
    using project = new NotionProject(spec("One", "Two"));
    await project.push();
    project.server.trash(project.server.blocks(project.id("A")).at(index)!.id);
    const { item } = await project.push(spec("One", "Two", "Three"));
    assert.match(item("a.md").warnings.join(), /was edited/);
    assert.deepEqual(project.texts("A"), ["One", "Two", "Three"]);
  }
});

Deno.test("a declared page is adopted where it is, and what it held is saved", async () => {
  using project = new NotionProject({});
  const { server } = project;
  const id = server.addPage(null, "Draft", ["Their words"]);
  const subpage = server.addPage(id, "Notes");
  const files = (text: string) => ({ "a.md": `---\nnotion_page_id: ${server.page(id).raw.url}\n---\n# A\n\n${text}` });
  await project.push(files("## Ours"));
  assert.deepEqual([project.id("A"), server.page(id).parent, project.texts("A")], [id, undefined, ["Ours"]]);
  assert.equal(server.page(subpage).trashed, false);
  assert.match(backups(project), /Their words/);
  project.loseLedger();
  assert.deepEqual((await project.push()).writes, []);
  server.trash(id);
  project.repo.write(files("Again"));
  assert.equal((await project.json(["publish"])).item("a.md").action, "failed");
  assert.deepEqual(server.subpages(), []);
});

Deno.test("status --remote tells edited and deleted pages from intact ones", async () => {
  using project = new NotionProject({ "a.md": "# A\n\nText", "b.md": "# B", "c.md": "# C\n\nOld" });
  await project.push();
  await project.push({ "c.md": "# C\n\nNew" });
  project.server.editBlock(project.blocks("A")[0].id, "By hand");
  project.server.trash(project.id("B"));
  const { stdout } = await project.run(["status", "--remote"]);
  const row = (path: string) => stdout.split("\n").find((line) => line.includes(path))!;
  assert.match(row("a.md"), /edited/);
  assert.match(row("b.md"), /deleted|gone/);
  assert.doesNotMatch(row("c.md"), /edited|deleted|gone/);
});
