import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { openWorkspace } from "../../../src/workspace/mod.ts";
import { createRepository } from "../../repository.ts";
import { addSubmodule, changesOf, gitOf, NO_PROGRAM, OFFLINE, ONLINE, textIn } from "../opened.ts";

Deno.test("compares the working tree with a base named in any way, without the git program", async () => {
  using repo = createRepository({ "same.md": "s", "é.md": "1", "gone.md": "g", "i.png": "1", "d/.mdspecmap": "old" });
  const base = repo.symlink("link.md", "é.md").commit({ "mdspec.yaml": "settings", ".gitignore": "*.log" });
  repo.git("tag", "--annotate", "--message=One", "v1");
  repo.git("update-ref", "refs/remotes/origin/old", base);
  repo.commit({ "é.md": "2", "d/.mdspecmap": "new" });
  repo.git("gc", "--quiet");
  repo.git("update-index", "--index-version=4");
  repo.remove("gone.md").write({ "i.png": "2", ".mdspec/agents/x.md": "", ".mdspec/ledger.json": "", "a.log": "" });
  for (const ref of [base, base.slice(0, 7), "HEAD~1", "main^", "v1", "origin/old"]) {
    const changes = await changesOf(repo, ref, OFFLINE, NO_PROGRAM);
    assert.deepEqual(changes.list, [".mdspec/agents/x.md", "d/.mdspecmap", "gone.md", "i.png", "link.md", "é.md"]);
    assert.deepEqual([changes.base, ...changes.added, ...changes.deleted], [base, ".mdspec/agents/x.md", "gone.md"]);
    const files = await changes.files();
    assert.deepEqual([files.paths, files.isFolder("d"), files.has("gone.md")], [["d/.mdspecmap"], true, true]);
    assert.deepEqual([textIn(files, "d/.mdspecmap"), textIn(files, "mdspec.yaml")], ["old", "settings"]);
  }
});

Deno.test("sees no change in a CRLF or sparse checkout", async () => {
  using repo = createRepository();
  repo.commit({ "a.md": "one\ntwo\n", "far/b.md": "b" });
  using clone = repo.clone("--config=core.autocrlf=true", "--sparse");
  assert.equal(clone.read("a.md"), "one\r\ntwo\r\n");
  assert.deepEqual((await changesOf(clone.write("a.md", "one\r\ntwo\r\n"), "HEAD")).list, []);
});

Deno.test("leaves out a branch's own progress, but counts what a force push took back", async () => {
  using repo = createRepository();
  const fork = repo.commit({ "a.md": "1", "b.md": "1" });
  const oldTip = repo.commit({ "a.md": "2" });
  repo.git("checkout", "--quiet", "-b", "topic", fork);
  repo.commit({ "b.md": "2" });
  assert.deepEqual((await changesOf(repo, "main")).list, ["b.md"]);
  const changes = await changesOf(repo, oldTip);
  assert.deepEqual([changes.base, changes.list], [fork, ["a.md", "b.md"]]);

  repo.git("branch", "--quiet", "-D", "main");
  using clone = repo.clone();
  assert.ok("unavailable" in await gitOf(clone).changesSince(oldTip, OFFLINE));
  assert.deepEqual((await changesOf(clone, oldTip, ONLINE)).list, ["a.md", "b.md"]);
  assert.equal(clone.git("rev-parse", "--is-shallow-repository"), "false");
});

Deno.test("fetches a base that a shallow clone lacks, only when allowed, and moves no ref", async () => {
  using repo = createRepository();
  const base = repo.commit({ "a.md": "1", "b.md": "1" });
  repo.git("tag", "--annotate", "--message=One", "v1");
  repo.commit({ "b.md": "2" });
  repo.git("checkout", "--quiet", "-b", "topic", base);
  repo.commit({ "a.md": "2" });
  repo.commit({ "a.md": "3" });
  for (const ref of [base, base.slice(0, 8), "HEAD~2", "origin/main", "main", "v1"]) {
    using clone = repo.clone("--depth=1");
    const refs = clone.git("for-each-ref");
    assert.match(JSON.stringify(await gitOf(clone).changesSince(ref, OFFLINE)), /no commit in this shallow clone/);
    const changes = await changesOf(clone, ref, ONLINE);
    assert.deepEqual([changes.base, changes.list, clone.git("for-each-ref")], [base, ["a.md"], refs], ref);
  }
});

Deno.test("says why a base cannot be had, and takes no ref for an option", async () => {
  using repo = createRepository();
  repo.commit();
  using clone = repo.clone("--depth=1");
  for (const ref of ["", "nope", "HEAD~9", "../config", "--all", "--upload-pack=touch marker", "origin/--help"]) {
    assert.ok("unavailable" in await gitOf(clone).changesSince(ref, ONLINE), ref);
  }
  assert.equal(existsSync(clone.path("marker")), false);
  const why = async (env = {}) => JSON.stringify(await gitOf(clone, env).changesSince("1".repeat(40), ONLINE));
  assert.match(await why(), /fetching it failed/);
  assert.match(await why(NO_PROGRAM), /not installed/);
});

Deno.test("looks inside submodules and works in a linked worktree", async () => {
  using library = createRepository();
  library.commit({ "a.md": "1", "b.md": "1" });
  using repo = createRepository();
  addSubmodule(repo, library, "lib");
  const base = repo.commit({ "top.md": "1" });
  repo.write("lib/a.md", "2").git("-C", "lib", "commit", "--quiet", "--all", "--message=Edit");
  repo.commit({ "top.md": "2" });
  assert.deepEqual((await changesOf(repo, base)).list, ["lib/a.md", "top.md"]);
  repo.git("worktree", "add", "--quiet", "../linked");
  const linked = await openWorkspace(repo.path("../linked"), repo.env).git!.changesSince("HEAD~1", OFFLINE);
  assert.deepEqual("changed" in linked && [...linked.changed], ["top.md"]);
});

Deno.test("reads SHA-256, shared and partial repositories", async () => {
  for (const [format, flag] of [["sha256", "--no-tags"], ["sha1", "--reference"], ["sha1", "--filter=tree:0"]]) {
    using repo = createRepository({}, `--object-format=${format}`);
    repo.git("config", "uploadpack.allowFilter", "true");
    repo.commit({ "d/.mdspecmap": "old", "a.md": "1" });
    repo.commit({ "d/.mdspecmap": "new" });
    using clone = repo.clone(flag === "--reference" ? `${flag}=${repo.root}` : flag);
    assert.equal("unavailable" in await gitOf(clone).changesSince("HEAD~1", OFFLINE), flag.includes("filter"));
    const changes = await changesOf(clone, "HEAD~1", ONLINE);
    assert.deepEqual([changes.list, textIn(await changes.files(), "d/.mdspecmap")], [["d/.mdspecmap"], "old"]);
  }
});
