import assert from "node:assert/strict";
import { openWorkspace } from "../../src/workspace/mod.ts";
import { createDirectory, createRepository } from "../repository.ts";
import { gitOf, NO_PROGRAM } from "./opened.ts";

Deno.test("finds the top of the work tree from a subfolder, a linked worktree and a hook", () => {
  using repo = createRepository();
  repo.commit({ "docs/mdspec.yaml": "" });
  repo.git("worktree", "add", "--quiet", "../linked");
  const rootFrom = (path: string, env = {}) => openWorkspace(repo.path(path), { ...repo.env, ...env }).root;
  assert.equal(rootFrom("docs"), repo.root);
  assert.equal(rootFrom("../linked/docs"), repo.path("../linked"));
  assert.equal(rootFrom("docs", { GIT_DIR: ".git", GIT_WORK_TREE: "" }), repo.root);
  assert.equal(rootFrom("../home", { GIT_DIR: "../repo/.git", GIT_WORK_TREE: "../repo/docs" }), repo.path("docs"));
});

Deno.test("without git, takes the nearest mdspec.yaml, else the highest map below home", () => {
  using repo = createDirectory({ "a/.mdspecmap": "", "a/b/.mdspecmap": "", "a/b/c/x.md": "", "other/x.md": "" });
  const open = (path: string, env = {}) => openWorkspace(repo.path(path), { ...repo.env, ...env });
  assert.equal(open("a/b/c").git, undefined);
  assert.equal(open("a/b/c").root, repo.path("a"));
  assert.equal(open("other").root, repo.path("other"));
  assert.equal(open("a/b/c", { HOME: repo.path("a/b") }).root, repo.path("a/b"));
  assert.equal(open("a/b/c", { TMPDIR: repo.path("a") }).root, repo.path("a/b"));
  repo.write(".mdspec/ledger.json", "");
  assert.equal(open("a/b/c").root, repo.root);
  repo.write("a/b/mdspec.yaml", "");
  assert.equal(open("a/b/c").root, repo.path("a/b"));
});

Deno.test("reads HEAD when unborn, packed and detached, without the git program", async () => {
  using repo = createRepository();
  const git = gitOf(repo, NO_PROGRAM);
  assert.deepEqual([git.head(), await git.headTime()], [undefined, undefined]);
  const [first, second] = [repo.commit(), repo.commit()];
  repo.git("gc", "--quiet");
  assert.deepEqual([git.head(), await git.headTime()], [second, repo.time]);
  repo.git("checkout", "--quiet", first);
  assert.equal(git.head(), first);
});

Deno.test("finds the hooks where git runs them", () => {
  using repo = createRepository();
  repo.commit();
  repo.git("worktree", "add", "--quiet", "../linked");
  const hooks = () => openWorkspace(repo.path("../linked"), repo.env).git!.hooksPath();
  assert.equal(hooks(), repo.path(".git/hooks"));
  repo.git("config", "core.hooksPath", ".husky");
  assert.equal(hooks(), repo.path("../linked/.husky"));
});
