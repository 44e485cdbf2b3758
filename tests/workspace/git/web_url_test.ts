import assert from "node:assert/strict";
import { createRepository } from "../../repository.ts";
import { addSubmodule, gitOf } from "../opened.ts";

Deno.test("gives each host's address for a path, without credentials", () => {
  using repo = createRepository();
  const path = "d/a%20%231%28x%29.md";
  const cases = [
    ["https://x:secret@github.com/Acme/docs.git", "file", `https://github.com/acme/docs/blob/HEAD/${path}`],
    ["git@github.com:acme/docs.git", "raw", `https://github.com/acme/docs/raw/HEAD/${path}`],
    ["ssh://git@gitlab.com:22/a/b/docs.git", "folder", `https://gitlab.com/a/b/docs/-/tree/HEAD/${path}`],
    ["git@bitbucket.org:acme/docs.git", "file", `https://bitbucket.org/acme/docs/src/HEAD/${path}`],
    ["ssh://git@example.com:7999/eng/docs.git", "file", `https://example.com/projects/ENG/repos/docs/browse/${path}`],
    ["git@ssh.dev.azure.com:v3/acme/team/docs", "file", `https://dev.azure.com/acme/team/_git/docs?path=/${path}`],
    ["../docs.git", "file", undefined],
    ["C:\\repos\\docs", "file", undefined],
  ] as const;
  for (const [remote, kind, expected] of cases) {
    repo.git("config", "remote.origin.url", remote);
    assert.equal(gitOf(repo).webUrl("d/a #1(x).md", kind), expected);
  }
});

Deno.test("points into a submodule's own repository", () => {
  using library = createRepository();
  library.commit({ "a.md": "" });
  using repo = createRepository();
  addSubmodule(repo, library, "vendor/lib");
  repo.git("-C", "vendor/lib", "remote", "set-url", "origin", "git@github.com:acme/lib.git");
  assert.equal(gitOf(repo).webUrl("vendor/lib/a.md", "file"), "https://github.com/acme/lib/blob/HEAD/a.md");
});
