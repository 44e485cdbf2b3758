import assert from "node:assert/strict";
import { createRepository } from "../../repository.ts";
import { addSubmodule, gitOf, NO_PROGRAM, textIn } from "../opened.ts";

Deno.test("serves what is staged, not the working tree, in every index format", async () => {
  using repo = createRepository();
  repo.commit({ "same.md": "same", "gone.md": "", "d/é.md": "committed", "d/i.png": "png" });
  repo.remove("gone.md").write("d/é.md", "staged").symlink("in.md", "d/é.md").symlink("out.md", "../x.md");
  repo.git("add", "--all");
  repo.write({ "d/é.md": "unstaged", "later.md": "text" }).git("add", "--intent-to-add", "later.md");
  for (const flag of ["--index-version=3", "--index-version=4", "--split-index"]) {
    repo.git("update-index", flag);
    const { files, changed } = await gitOf(repo).staged();
    assert.deepEqual([...changed], ["d/é.md", "gone.md", "in.md", "out.md"]);
    assert.deepEqual(files.paths, ["d/é.md", "in.md", "same.md"]);
    assert.match(files.warnings.join(), /^out\.md: leads outside/);
    assert.deepEqual([files.has("d/i.png"), files.isFolder("d"), files.has("later.md")], [true, true, false]);
    assert.throws(() => files.read("d/i.png", 2), { fault: "too-large" });
    files.preload!(["same.md", "nothing.md"]);
    assert.deepEqual([textIn(files, "in.md"), textIn(files, "same.md")], ["staged", "same"]);
  }
});

Deno.test("honours a relative GIT_INDEX_FILE, before the first commit too", async () => {
  using library = createRepository();
  library.commit({ "b.md": "inner" });
  using repo = createRepository({ "a.md": "a" });
  repo.env.GIT_INDEX_FILE = ".git/next-index";
  repo.git("add", "a.md");
  assert.deepEqual((await gitOf(repo).staged()).files.paths, ["a.md"]);
  delete repo.env.GIT_INDEX_FILE;
  addSubmodule(repo, library, "lib");
  const { files, changed } = await gitOf(repo, { GIT_DIR: ".git" }).staged();
  assert.deepEqual([files.paths, textIn(files, "lib/b.md"), changed.has("lib/b.md")], [["lib/b.md"], "inner", true]);
  await assert.rejects(gitOf(repo, NO_PROGRAM).staged(), /git program is not installed/);
});

Deno.test("preloads more files than a pipe has room to name", async () => {
  const texts = Array.from({ length: 2500 }, (_, n) => `${n} `.repeat(100));
  using repo = createRepository(Object.fromEntries(texts.map((text, n) => [`${n}.md`, text])));
  repo.git("add", "--all");
  const { files } = await gitOf(repo).staged();
  files.preload!(files.paths);
  repo.remove(".git");
  assert.deepEqual(texts.map((_, n) => textIn(files, `${n}.md`)), texts);
});
