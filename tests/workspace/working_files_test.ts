import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { openWorkspace } from "../../src/workspace/mod.ts";
import { createDirectory, createRepository } from "../repository.ts";
import { addSubmodule, filesOf, NO_PROGRAM, textIn } from "./opened.ts";

const blank = (...paths: string[]) => Object.fromEntries(paths.map((path) => [path, ""]));

Deno.test("lists specs and maps in any letter case, outside node_modules and .mdspec", () => {
  using repo = createDirectory(
    blank("b.md", "A.MD", "d/.MDSpecMap", "d/x.png", "d/node_modules/n.md", ".mdspec/agents/t.md", "dir.md/c.md"),
  );
  const files = filesOf(repo);
  assert.deepEqual(files.paths, ["A.MD", "b.md", "d/.MDSpecMap", "dir.md/c.md"]);
  assert.deepEqual(["d/x.png", ".mdspec/agents/t.md", "d/X.png", "d"].map(files.has), [true, true, false, false]);
  assert.deepEqual(["", "d", "D", "b.md"].map(files.isFolder), [true, true, false, false]);
  const exclude = [repo.path("d"), "./dir.md/"];
  assert.deepEqual(openWorkspace(repo.root, repo.env).files({ exclude }).paths, ["A.MD", "b.md"]);
});

Deno.test("honours every source of ignore rules, the nearest winning", () => {
  using repo = createRepository({
    ...blank("user.md", "info.md", "build/a.md", "docs/build/b.md", "docs/user.md", "docs/Draft.md", "docs/draft.md"),
    ".gitignore": "\uFEFFbuild/\r\n",
    "docs/.gitignore": "!build/\n!user.md\ndraft.md\n",
    ".git/info/exclude": "info.md",
    "../home/.gitconfig": '[include]\npath = more\n[core]\n\texcludesFile = "~/wrong" ; comment',
    "../home/my ignores": "user.md",
  });
  repo.git("config", "core.excludesFile", "~/my ignores");
  repo.git("config", "core.ignoreCase", "false");
  for (const env of [{}, NO_PROGRAM]) {
    assert.deepEqual(filesOf(repo, env).paths, ["docs/Draft.md", "docs/build/b.md", "docs/user.md"]);
  }
});

Deno.test("agrees with git on random ignore rules", () => {
  const folders = ["", "a/", "b/", "a/a/", "a/b/", "b/a/", "a/b/a/"];
  using repo = createRepository(blank(...folders.flatMap((folder) => [`${folder}x.md`, `${folder}y.md`])));
  const patterns = "a b/ /a a/b * *.md x.md /y.md a/* a/** **/b */ a/**/x.md [xz].md".split(" ");
  const rules = fc.array(fc.tuple(fc.constantFrom("", "!"), fc.constantFrom(...patterns)), { maxLength: 3 })
    .map((lines) => lines.map((line) => line.join("")).join("\n"));
  fc.assert(
    fc.property(rules, rules, rules, (top, middle, low) => {
      repo.write({ ".gitignore": top, "a/.gitignore": middle, "a/b/.gitignore": low });
      const expected = repo.git("ls-files", "--others", "--exclude-standard", "*.md").split("\n").filter(Boolean);
      assert.deepEqual(filesOf(repo).paths, expected.sort());
    }),
    { seed: 1, numRuns: 150 },
  );
});

Deno.test("never ignores a tracked file, whatever the index format", () => {
  using repo = createRepository(blank("out/kept.md", "out/kept-too.md", `out/${"long".repeat(40)}.png`, "z.md"));
  repo.commit();
  repo.write({ ".gitignore": "out/\nz.md", "out/stray.md": "" });
  for (const flag of ["--index-version=2", "--index-version=4", "--split-index"]) {
    repo.git("update-index", flag);
    const env = flag === "--split-index" ? {} : NO_PROGRAM;
    assert.deepEqual(filesOf(repo, env).paths, ["out/kept-too.md", "out/kept.md", "z.md"], flag);
  }
});

Deno.test("includes submodules under their own rules, but no nested worktree", () => {
  using library = createRepository();
  library.commit({ "a.md": "", ".gitignore": "own.md" });
  using repo = createRepository({ ".gitignore": "outer.md" });
  addSubmodule(repo, library, "lib");
  repo.commit({ "top.md": "" });
  repo.write(blank("lib/own.md", "lib/outer.md")).git("worktree", "add", "--quiet", "trees/other");
  assert.deepEqual(filesOf(repo).paths, ["lib/a.md", "lib/outer.md", "top.md"]);
  using clone = repo.clone();
  assert.match(filesOf(clone).warnings.join(), /^lib: this submodule is not checked out/);
});

Deno.test("serves a decomposed name under its NFC path", () => {
  using repo = createDirectory({ "cafe\u0301/re\u0301sume\u0301.md": "text" });
  assert.deepEqual(filesOf(repo).paths, ["caf\u00e9/r\u00e9sum\u00e9.md"]);
  assert.equal(textIn(filesOf(repo), "caf\u00e9/r\u00e9sum\u00e9.md"), "text");
});

Deno.test("reads nothing outside the repository, inside .git, or from a pipe", () => {
  using repo = createRepository({ "docs/a.md": "inside", "../private.md": "outside" });
  repo.symlink("in.md", "docs/a.md").symlink("out.md", "../private.md").symlink("git.md", ".git/config");
  repo.symlink("loop.md", "loop.md").symlink("docs/up", "..").symlink("away", repo.outside);
  execFileSync("mkfifo", [repo.path("pipe.md")]);
  const files = filesOf(repo);
  assert.deepEqual(files.paths, ["docs/a.md", "in.md"]);
  assert.deepEqual(files.warnings.map((text) => text.split(":")[0]), ["git.md", "loop.md", "out.md", "pipe.md"]);
  assert.equal(textIn(files, "docs/up/in.md"), "inside");
  const forbidden = ["out.md", "git.md", "../private.md", "away/private.md", "docs/up/.git/HEAD", repo.path("in.md")];
  for (const path of forbidden) {
    assert.equal(files.has(path), false);
    assert.throws(() => files.read(path, 1e6), { fault: "outside" });
  }
  assert.throws(() => files.read("pipe.md", 1e6), /pipe\.md: is a pipe/);
  assert.throws(() => files.read("in.md", 5), /in\.md: has 6 bytes, over the limit of 5/);
});
