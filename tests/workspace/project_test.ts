import assert from "node:assert/strict";
import { defaultProject, openWorkspace } from "../../src/workspace/mod.ts";
import { createRepository, type TestRepository } from "../repository.ts";

const projectOf = (repo: TestRepository, path = "") => defaultProject(openWorkspace(repo.path(path), repo.env));

Deno.test("gives every address of a repository one name, and each repository its own", () => {
  using repo = createRepository();
  const names = [
    [
      "https://github.com/acme/docs",
      "https://user:p@ss@GitHub.com:443/Acme/Docs.git/",
      "git@github.com:acme/docs.git",
      "ssh://git@ssh.github.com:443/acme/docs",
    ],
    ["https://github.com/other/docs"],
    ["https://gitlab.com/acme/docs"],
    [
      "https://acme@dev.azure.com/acme/My%20Team/_git/docs",
      "git@ssh.dev.azure.com:v3/acme/My%20Team/docs",
      "https://acme.visualstudio.com/DefaultCollection/My%20Team/_git/docs",
      "acme@vs-ssh.visualstudio.com:v3/acme/My%20Team/docs",
    ],
    ["https://git.example.com/stash/scm/ENG/docs.git", "ssh://git@git.example.com:7999/eng/docs.git"],
  ].map((urls) => {
    const names = new Set(urls.map((url) => (repo.git("config", "remote.origin.url", url), projectOf(repo))));
    assert.equal(names.size, 1, urls[0]);
    return [...names][0];
  });
  assert.equal(new Set(names).size, names.length);
  for (const name of names) assert.match(name, /^docs-[0-9a-f]{8}$/);
});

Deno.test("agrees between a local repository, its clones and its worktrees", () => {
  using repo = createRepository();
  using unrelated = createRepository();
  repo.commit();
  repo.git("worktree", "add", "--quiet", "../linked");
  using clone = repo.clone("--depth=1");
  using second = clone.clone("--origin=upstream");
  const distinct = () => new Set([projectOf(repo), projectOf(repo, "../linked"), projectOf(clone), projectOf(second)]);
  assert.equal(distinct().size, 1);
  assert.notEqual(projectOf(unrelated), projectOf(repo));
  repo.git("remote", "add", "origin", clone.root);
  assert.equal(distinct().size, 1);
  repo.git("remote", "set-url", "origin", "git@example.com:acme/Café Notes.git");
  assert.match([...distinct()].join(), /^cafe-notes-[0-9a-f]{8}$/);
});
