import assert from "node:assert/strict";
import { NotionProject } from "../../destinations/notion/workspace.ts";
import type { TestProject } from "../../project.ts";

interface Row {
  path: string;
  connection: string;
  state: string;
  url: string | null;
  commit: string | null;
  error: string | null;
  remote: { state: string; who: string | null; when: string | null; error: string | null } | null;
}

async function status(project: TestProject, ...flags: string[]) {
  const result = await project.run(["status", "--json", ...flags]);
  const items: Row[] = JSON.parse(result.stdout).items;
  return { ...result, items, states: items.map(({ path, connection, state }) => `${path} ${connection} ${state}`) };
}

const specs = (...names: string[]) =>
  Object.fromEntries(names.map((name) => [`${name}.md`, `# ${name}\n\n${name}.\n`]));

Deno.test("every state is told from the ledger, with no request", async () => {
  const late = "sync_all_on_first_run: false\nmappings:\n  - integration: notion\n";
  using project = new NotionProject(specs("kept", "changed", "removed", "refused"), { git: true });
  const commit = project.repo.commit();
  const { item } = await project.publish();
  project.repo.write({ "refused.md": "# refused\n\nMore.\n", "late/.mdspecmap": late, "late/idle.md": "Idle\n" });
  await project.run(["publish"], { env: { NOTION_TOKEN: "" } });
  project.repo.remove("removed.md")
    .write({ "changed.md": "# changed\n\nAgain.\n", "added.md": "New\n", "broken.md": "---\ntitle: [x\n---\n" });
  const sent = project.server.requests.length;

  const { code, states, items } = await status(project);
  assert.equal(code, 0);
  assert.deepEqual(states, [
    "added.md notion new",
    "broken.md notion failed",
    "changed.md notion stale",
    "kept.md notion published",
    "late/idle.md notion waiting",
    "refused.md notion failed",
    "removed.md notion orphaned",
  ]);
  assert.deepEqual([items[3].url, items[3].commit], [item("kept.md").url, commit]);
  const { stdout } = await project.run(["status"]);
  assert.ok(stdout.includes(`published  kept.md       notion  ${commit.slice(0, 7)}  ${item("kept.md").url}\n`));
  assert.match(stdout, /broken\.md.*\n +broken\.md:\d.*broken frontmatter[^]*refused\.md.*\n +NOTION_TOKEN is not set/);
  assert.match(stdout, /\n2 failed, 1 stale, 1 new, 1 waiting, 1 orphaned, 1 published\.\n$/);
  assert.equal(project.server.requests.length, sent);
});

Deno.test("the pages of a connection that is no longer defined are orphans", async () => {
  const map = "mappings:\n  - connection: site\n";
  using project = new NotionProject({ ...specs("a"), ".mdspecmap": map });
  project.repo.write("mdspec.yaml", "project: handbook\nconnections:\n  site: { type: folder }\n");
  await project.publish();
  project.repo.write({ "mdspec.yaml": "project: handbook\n", ".mdspecmap": "mappings: []\n" });
  assert.deepEqual((await status(project, "--remote")).states, ["a.md site orphaned"]);
});

Deno.test("--remote finds deleted and edited pages, and writes nothing", async () => {
  using project = new NotionProject(specs("a", "b", "c"));
  await project.publish();
  const { server, repo } = project;
  await project.clock.sleep(300_000);
  server.trash(project.id("b"));
  server.editBlock(project.blocks("c")[0].id, "By hand");
  const [sent, ledger] = [server.requests.length, repo.read(".mdspec/ledger.json")];

  const { code, states, items: [, , { remote }] } = await status(project, "--remote");
  assert.deepEqual([code, states], [0, ["a.md notion published", "b.md notion deleted", "c.md notion edited"]]);
  assert.ok(remote?.who && remote.when);
  const { stdout } = await project.run(["status", "--remote"]);
  assert.ok(stdout.includes(`Edited at the destination by ${remote.who} at ${remote.when}.`));
  assert.deepEqual(server.requests.slice(sent).filter(({ write }) => write), []);
  assert.equal(repo.read(".mdspec/ledger.json"), ledger);
});

Deno.test("a destination that is down, or has no token, hides no other", async () => {
  const map = "mappings:\n  - integration: notion\n  - integration: folder\n";
  using project = new NotionProject({ ...specs("a"), ".mdspecmap": map });
  await project.publish();
  project.repo.remove(".mdspec/out/a.md");
  project.intercept = () => Promise.resolve(new Response("", { status: 503 }));
  for (const cause of [/503/, /NOTION_TOKEN is not set/]) {
    const { code, states, items, stderr } = await status(project, "--remote");
    assert.deepEqual([code, states], [1, ["a.md folder deleted", "a.md notion published"]]);
    assert.equal(items[1].remote?.state, "unknown");
    assert.match(stderr, /error: notion could not be asked about 1 page/);
    assert.match(stderr, cause);
    project.env.NOTION_TOKEN = "";
  }
});

Deno.test("--remote reads the shared ledger, which a fresh clone has no copy of", async () => {
  using project = new NotionProject(specs("a"), { git: true });
  const { repo } = project;
  repo.git("init", "--quiet", "--bare", "../origin.git");
  repo.git("remote", "add", "origin", `${repo.outside}/origin.git`);
  repo.commit({ "mdspec.yaml": `${repo.read("mdspec.yaml")}ledger: git\n` });
  await project.publish();
  project.loseLedger();
  const offline = await status(project);
  assert.deepEqual(offline.states, ["a.md notion new"]);
  assert.match(offline.stderr, /no copy of the shared ledger/);
  assert.deepEqual((await status(project, "--remote")).states, ["a.md notion published"]);
});

Deno.test("--html writes the page, but never over a spec", async () => {
  using project = new NotionProject(specs("a"));
  const { item } = await project.publish();
  assert.equal((await status(project, "--html", "site/status.html")).code, 0);
  assert.ok(project.repo.read("site/status.html").includes(`<a href="${item("a.md").url}">a</a>`));
  assert.equal((await project.run(["status", "--html", "a.md"])).code, 2);
  assert.equal(project.repo.read("a.md"), "# a\n\na.\n");
});
