import assert from "node:assert/strict";
import { chmodSync, lstatSync, readdirSync, statSync } from "node:fs";
import { TestProject } from "../project.ts";

const SETTINGS = "\ufeff# Ours\r\nconnections:\r\n  confluence: {space: 0123}   # as typed\r\n\r\naliases:\r\n" +
  "    old: { connection: confluence, id: 9007199254740993123 } # big\r\n\r\n# End\r\n";

Deno.test("adding and removing an alias leaves every other byte, the mode and a symlink", async () => {
  using project = new TestProject({ "config/real.yaml": SETTINGS });
  project.repo.symlink("mdspec.yaml", "config/real.yaml");
  chmodSync(project.repo.path("mdspec.yaml"), 0o600);
  assert.match((await project.run(["alias", "add", "__proto__", "007"])).stderr, /Next: .*alias:__proto__/);
  assert.deepEqual(JSON.parse((await project.run(["alias", "list", "--json"])).stdout).aliases, [
    { name: "old", connection: "confluence", id: "9007199254740993123" },
    { name: "__proto__", connection: "confluence", id: "007" },
  ]);
  assert.equal((await project.run(["alias", "remove", "__proto__"])).code, 0);
  assert.equal(project.repo.read("mdspec.yaml"), SETTINGS);
  assert.equal(statSync(project.repo.path("mdspec.yaml")).mode & 0o777, 0o600);
  assert.ok(lstatSync(project.repo.path("mdspec.yaml")).isSymbolicLink());
  assert.deepEqual(readdirSync(project.repo.path("config")), ["real.yaml"]);
});

Deno.test("an added alias routes a map that was waiting for it", async () => {
  using project = new TestProject({ ".mdspecmap": "mappings:\n  - parent: alias:site\n", "a.md": "# A" });
  await project.run(["alias", "add", "site", "content/", "--connection", "folder"]);
  assert.equal((await project.plan()).item("a.md").location, "content/a.md");
});

Deno.test("an alias in use is removed or changed only by force", async () => {
  for (const map of ["default:\n  parent: old\nmappings: [{}]", "mappings:\n  - parent: alias:old\n", "a: ["]) {
    using project = new TestProject({ "mdspec.yaml": SETTINGS, "docs/.mdspecmap": map });
    const refused = await project.run(["alias", "remove", "old"]);
    assert.equal(refused.code, 2);
    assert.match(refused.stderr, /in use at docs\/\.mdspecmap.*--force/);
    assert.equal((await project.run(["alias", "add", "old", "5"])).code, 2);
    assert.equal(project.repo.read("mdspec.yaml"), SETTINGS);
    await project.run(["alias", "add", "old", "5", "--force"]);
    assert.equal(project.repo.read("mdspec.yaml"), SETTINGS.replace("9007199254740993123", '"5"'));
    assert.equal((await project.run(["alias", "remove", "old", "--force"])).code, 0);
    assert.doesNotMatch(project.repo.read("mdspec.yaml"), /old/);
  }
});

Deno.test("bad aliases and a broken file are refused, and nothing is written", async () => {
  const cases: [string, string[], RegExp][] = [
    ["aliases: [\n", ["add", "a", "1", "--connection", "confluence"], /mdspec\.yaml:\d+:\d+ error/],
    ["projekt: a\n", ["list"], /Did you mean "project"/],
    ["", ["add", "a", "nonsense", "--connection", "notion"], /not a Notion id/],
    ["", ["add", "a b", "1"], /cannot name an alias/],
    ["", ["add", "a", "1"], /say which connection/],
    ["", ["add", "a", "../x", "--connection", "folder"], /\.\./],
    [SETTINGS, ["remove", "olt"], /Did you mean "old"/],
    ["", ["ad"], /Did you mean "add"/],
  ];
  for (const [text, words, message] of cases) {
    using project = new TestProject({ "mdspec.yaml": text });
    const { code, stderr } = await project.run(["alias", ...words]);
    assert.match(stderr, message);
    assert.deepEqual([code, project.repo.read("mdspec.yaml")], [2, text]);
  }
});
