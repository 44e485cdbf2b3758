import assert from "node:assert/strict";
import { renameSync } from "node:fs";
import { DOCS, only, PAGES, PNG, TASKS, Workbench } from "./workbench.ts";

const SPECS = { "a.md": "# Same\n\nTags: a, b\n\nOne", "b.md": "# Same\n\nTwo ![P](p.png)", "p.png": PNG };
const OPTIONS = { tagsOnCreate: "ignored", pageMove: "works" } as const;

function assertWhole(bench: Workbench, kind: string): void {
  const shown = kind === "tasks" ? bench.tasks() : bench.pages().filter(({ name }) => name === "Same");
  assert.deepEqual(shown.map(({ content }) => /One|Two !\[P\]\(/.exec(content)?.[0]).sort(), ["One", "Two ![P]("]);
  if (kind === "Docs") assert.deepEqual(bench.docs().map(({ id }) => bench.server.pagesOf(id).length), [1, 1]);
  if (kind !== "tasks") return;
  assert.deepEqual(bench.tasks().flatMap(({ tags }) => tags), ["a", "b"]);
  only(bench.tasks().flatMap(({ attachments }) => attachments));
}

/** Publishes as a process that dies after `count` writes, with its ledger. False if it needed no more than those. */
async function publishKilled(bench: Workbench, count: number): Promise<boolean> {
  let writes = 0;
  bench.intercept = (request, serve) =>
    writes >= count || (request.method !== "GET" && ++writes > count)
      ? Promise.resolve(Response.json({ err: "Token invalid", ECODE: "OAUTH_025" }, { status: 401 }))
      : serve(request);
  const { code } = await bench.run(["publish"]);
  bench.intercept = undefined;
  bench.loseLedger();
  return code !== 0;
}

for (const [kind, place] of Object.entries({ pages: PAGES, Docs: DOCS, tasks: TASKS })) {
  for (const fate of ["reply", "request"]) {
    Deno.test(`${kind} are whole and single when every write first loses its ${fate}`, async () => {
      using bench = new Workbench({ ...place, ...SPECS }, OPTIONS);
      const tried = new Set<string>();
      bench.intercept = async (request, serve) => {
        const body = request.url.endsWith("attachment") ? "" : await request.clone().text();
        if (request.method === "GET" || tried.has(request.url + body)) return serve(request);
        tried.add(request.url + body);
        if (fate === "reply") await serve(request);
        throw new TypeError("connection reset");
      };
      await bench.push();
      assertWhole(bench, kind);
    });
  }

  Deno.test(`${kind} are completed after a kill at any write`, async () => {
    for (let count = 1, killed = true; killed; count++) {
      using bench = new Workbench({ ...place, ...SPECS }, OPTIONS);
      killed = await publishKilled(bench, count);
      assert.ok(killed || count > 1);
      const { items } = await bench.push();
      assertWhole(bench, kind);
      assert.doesNotMatch(items.flatMap(({ warnings }) => warnings).join(), /edited/);
    }
  });
}

Deno.test("a page's move is completed after a kill", async () => {
  using bench = new Workbench({ ...PAGES, "a.md": "# A", "x/b.md": "# B" }, OPTIONS);
  await bench.push();
  renameSync(bench.repo.path("a.md"), bench.repo.path("x/a.md"));
  bench.server.options.pageMove = "ignored";
  assert.ok(await publishKilled(bench, 1));
  bench.server.options.pageMove = "works";
  await bench.push();
  assert.equal(bench.page("A").parentId, bench.page("x").id);
});

Deno.test("a reply that is no listing stops the run before anything is made again", async () => {
  for (const place of [PAGES, DOCS, TASKS]) {
    using bench = new Workbench({ ...place, "a.md": "# A" });
    bench.intercept = (request, serve) =>
      request.url.includes("?") ? Promise.resolve(Response.json({})) : serve(request);
    assert.match(await bench.failure("a.md"), /answered a listing with something else/);
    assert.deepEqual([bench.pages(), bench.tasks()], [[], []]);
  }
});
