import assert from "node:assert/strict";
import { readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { OWNER } from "../../servers/clickup/mod.ts";
import { DOC, DOCS, map, only, PAGES, PNG, Workbench } from "./workbench.ts";

const SPEC = "# A\n\n3. a_b, see notes.md\n4. *x* < y\n\n```ts\nlet a\n```\n";

for (const ledger of ["with", "without"]) {
  Deno.test(`a person's edit is saved and named, and mdspec's own text is no edit, ${ledger} a ledger`, async () => {
    using bench = new Workbench({ ...PAGES, "a.md": SPEC });
    const push = async (text: string) => {
      if (ledger === "without") bench.loseLedger();
      return (await bench.push({ "a.md": SPEC + text })).item("a.md").warnings;
    };
    await push("");
    assert.deepEqual([await push("One"), await push("Two")], [[], []]);
    const { id } = bench.page("A");
    bench.server.editPage(id, { content: bench.page("A").content.replace("<", ">") });
    const warnings = await push("Three");
    assert.match(only(warnings), /by Editor at 2026-01-15T12:03/);
    assert.match(bench.backup(warnings), /_x_ > y/);
    bench.server.editPage(id, { content: "The owner's words", editor: OWNER.id });
    assert.match(bench.backup(await push("Four")), /The owner's words/);
    assert.match(bench.page("A").content, /Four$/);
  });
}

Deno.test("with a ledger, even the token owner's change of punctuation shows", async () => {
  using bench = new Workbench({ ...PAGES, "a.md": "# A\n\nx = y" });
  await bench.push();
  await bench.push({ "a.md": "# A\n\nx = z" });
  await bench.clock.sleep(60_000);
  bench.server.editPage(bench.page("A").id, { content: "x != z", editor: OWNER.id });
  bench.repo.write({ "a.md": "# A\n\nNew" });
  assert.match(await bench.failure("a.md", "--on-remote-edit", "fail"), /edited at the destination by Publisher/);
  assert.equal(bench.page("A").content, "x != z");
});

Deno.test("runs that a stale ledger missed are no edit, even if they wrote the same text", async () => {
  using bench = new Workbench({ ...PAGES, "a.md": "# A\n\nZero" });
  await bench.push();
  await bench.push({ "a.md": "# A\n\nOne" });
  const path = bench.repo.path(".mdspec/ledger.json");
  const stale = readFileSync(path);
  await bench.push({ "a.md": "# A\n\nTwo" });
  await bench.push({ "a.md": "# A\n\nOne" });
  writeFileSync(path, stale);
  assert.deepEqual((await bench.push({ "a.md": "# A\n\nThree" })).item("a.md").warnings, []);
});

Deno.test("a spec that loses its body clears its page", async () => {
  using bench = new Workbench({ ...PAGES, "a.md": "# A\n\nText" });
  await bench.push();
  await bench.push({ "a.md": "# A\n" });
  assert.equal(bench.page("A").content, "");
});

Deno.test("a deleted page is made again, but a Doc that is only hidden is not replaced", async () => {
  using bench = new Workbench({ ...PAGES, "a.md": "# A\n" });
  await bench.push();
  bench.server.deletePage(bench.page("A").id);
  await bench.push({}, "--verify");
  bench.server.editPage(bench.page("A").id, { archived: true });
  await bench.push({ "a.md": "# A\n\nBack" });
  assert.equal(bench.page("A").content, "Back");

  using own = new Workbench({ ...DOCS, "a.md": "# A\n" });
  await own.push();
  own.server.deleteDoc(only(own.docs()).id);
  await own.push({}, "--verify");
  own.server.deleteDoc(only(own.docs()).id);
  await own.push({ "a.md": "# A\n\nBack" });
  assert.equal(own.page("A").content, "Back");
  own.server.docs.delete(only(own.docs()).id);
  own.repo.write({ "a.md": "# A\n\nAgain" });
  assert.match(await own.failure("a.md"), /missing or hidden from this token/);
  assert.deepEqual(own.docs(), []);
});

for (const pageMove of ["works", "ignored"] as const) {
  Deno.test(`a spec in a new folder keeps its page where moving ${pageMove}`, async () => {
    using bench = new Workbench({ ...PAGES, "a.md": "# A\n", "x/b.md": "# B\n" }, { pageMove });
    await bench.push();
    const { id } = bench.page("A");
    renameSync(bench.repo.path("a.md"), bench.repo.path("x/a.md"));
    const { warnings } = (await bench.push()).item("x/a.md");
    assert.partialDeepStrictEqual(bench.page("A"), { id, parentId: pageMove === "works" ? bench.page("x").id : null });
    assert.equal(/did not move the page.*under "x"/.test(warnings.join()), pageMove === "ignored");
    bench.loseLedger();
    assert.deepEqual((await bench.push()).writes, []);
    assert.equal((await bench.push({ "x/a.md": "# A\n\nEdited" })).writes.length, 1);
  });
}

Deno.test("pruning archives, or else deletes, or else says that it could not", async () => {
  for (const options of [{ pageArchive: "with_content" }, { pageDelete: "works" }, {}] as const) {
    using bench = new Workbench({ ...PAGES, "a.md": "# A\n\nText", "b.md": "# B\n" }, options);
    await bench.push();
    rmSync(bench.repo.path("a.md"));
    if (Object.keys(options).length === 0) {
      assert.match(await bench.failure("a.md", "--prune"), /neither archive nor delete.*https:\/\/app\.clickup/);
      assert.equal(bench.page("A").content, "Text");
    } else {
      await bench.push({}, "--prune");
      assert.equal(only(bench.pages()).name, "B");
    }
  }
});

Deno.test("pruning spares a page with someone's subpage", async () => {
  using bench = new Workbench({ ...PAGES, "a.md": "# A\n", "b.md": "# B\n" }, { pageDelete: "works" });
  await bench.push();
  bench.server.addPage(DOC, { name: "Notes", parentId: bench.page("A").id });
  rmSync(bench.repo.path("a.md"));
  assert.match(await bench.failure("a.md", "--prune"), /"Notes" is under it/);
  assert.equal(bench.pages().length, 3);
});

Deno.test("a declared id may be a page, a page's URL or a Doc, and is never replaced", async () => {
  using bench = new Workbench(PAGES);
  const { server } = bench;
  const inside = server.addPage(DOC, { content: "Old words" });
  const outside = server.addPage(server.addDoc().id);
  const [doc, empty] = [server.addDoc(), server.addDoc({ blankPage: false })];
  const url = `https://app.clickup.com/9001/v/dc/${outside.docId}/${outside.id}?block=1`;
  const ids = { A: inside.id, B: url, C: doc.id, D: empty.id };
  const specs = Object.entries(ids).map(([name, id]) => [`${name}.md`, `---\nclickup_id: ${id}\n---\n# ${name}\n`]);
  const { item } = await bench.push(Object.fromEntries(specs));
  assert.deepEqual([inside.name, outside.name], ["A", "B"]);
  assert.deepEqual([only(server.pagesOf(doc.id)).name, only(server.pagesOf(empty.id)).name], ["C", "D"]);
  assert.match(bench.backup(item("A.md").warnings), /Old words/);
  assert.deepEqual((await bench.push()).requests, []);
  assert.deepEqual((await bench.push({}, "--verify")).writes, []);
  bench.loseLedger();
  assert.deepEqual((await bench.push()).writes, []);
  bench.repo.write({ "E.md": "---\nclickup_id: 8cht190-999\n---\n# E\n" });
  assert.match(await bench.failure("E.md"), /8cht190-999/);
  assert.equal(bench.pages().length, 4);
});

Deno.test("a PNG is embedded, and another image is a link to the repository, with a warning", async () => {
  const files = { "a.md": "# A\n\n![Plot](p.png) ![Logo](l.svg) [code](x.ts)", "p.png": PNG, "l.svg": "<svg/>" };
  using bench = new Workbench({ ...PAGES, ...files, "x.ts": "" }, { git: true });
  bench.repo.git("remote", "add", "origin", "https://github.com/acme/handbook.git");
  bench.repo.commit();
  const { item } = await bench.push();
  const { content } = bench.page("A");
  assert.ok(content.startsWith(`![Plot](data:image/png;base64,${PNG.toBase64()}) [Logo](https://github.com/acme/`));
  assert.match(content, /\[code\]\(https:\/\/github\.com\/acme\/handbook\/blob\/\S+\/x\.ts\)$/);
  assert.match(only(item("a.md").warnings), /only PNG.*l\.svg is shown as a link/);
});

Deno.test("each spec gets a Doc of one page under a space, folder, list or the workspace", async () => {
  const parents = [["90010001", 4], ["90020001", 5], ["901000000001", 6], ["9001", 12]] as const;
  for (const [id, type] of parents) {
    const files = { ".mdspecmap": type === 12 ? map() : map(`parent: id:${id}`), "a.md": "# A\n", "x/b.md": "# B\n" };
    using bench = new Workbench(files, { plan: "business" });
    assert.equal((await bench.push()).writes.length, 4);
    for (const doc of bench.docs()) {
      assert.partialDeepStrictEqual(doc, { parent: { id, type }, visibility: "PRIVATE" });
      assert.equal(only(bench.server.pagesOf(doc.id)).name, doc.name);
    }
    const { requests } = await bench.push({ "c.md": "# C\n" });
    assert.deepEqual(
      requests.filter(({ method, path }) => method === "GET" && path.includes(bench.page("A").docId)),
      [],
    );
    bench.loseLedger();
    assert.deepEqual((await bench.push()).writes, []);
    rmSync(bench.repo.path("a.md"));
    await bench.push({}, "--prune");
    assert.deepEqual(bench.docs().map(({ name }) => name), ["B", "C"]);
  }
});

Deno.test("where private Docs are refused, that is found out once and told; a setting skips it", async () => {
  using bench = new Workbench({ ...DOCS, "a.md": "# A\n", "b.md": "# B\n", "c.md": "# C\n" });
  const { writes, items } = await bench.push();
  assert.equal(writes.length, 7);
  assert.match(only(items.flatMap(({ warnings }) => warnings)), /refused a private Doc/);
  const settings = "project: handbook\nconnections: { clickup: { doc_visibility: workspace } }\n";
  assert.equal((await bench.push({ "mdspec.yaml": settings, "d.md": "# D\n" })).writes.length, 2);
});

Deno.test("someone's Doc of the same name is not taken", async () => {
  using bench = new Workbench({ ...DOCS, "a.md": "# A\n" });
  const others = [{ blankPage: false }, { creator: OWNER.id }].map((doc) => bench.server.addDoc({ name: "A", ...doc }));
  await bench.push();
  assert.ok(others.every(({ id }) => id !== bench.page("A").docId));
});
