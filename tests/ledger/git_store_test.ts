import assert from "node:assert/strict";
import { chmodSync, existsSync, readFileSync } from "node:fs";
import { gitStore } from "../../src/ledger/git_store.ts";
import { openWorkspace } from "../../src/workspace/mod.ts";
import { TestProject } from "../project.ts";
import { createDirectory, createRepository, type TestRepository } from "../repository.ts";
import { seededRandom } from "../seeded_random.ts";
import { VirtualClock } from "../virtual_clock.ts";
import { briskClock, count, quietly } from "./turns.ts";

const REF = "refs/mdspec/handbook";
const random = seededRandom(1);

/** A store with no git identity. */
function storeIn({ root, env }: TestRepository, { project = "handbook", clock = briskClock } = {}) {
  const anonymous = Object.fromEntries(Object.entries(env).filter(([name]) => !/AUTHOR|COMMITTER/.test(name)));
  return gitStore({ workspace: openWorkspace(root, anonymous), project, clock, random });
}

function createOrigin(): TestRepository {
  const origin = createRepository();
  origin.commit({ ".mdspecmap": "mappings:\n  - integration: folder\n" });
  origin.commit({ "mdspec.yaml": "project: handbook\nledger: git\n", "a.md": "A\n" });
  origin.git("config", "uploadpack.allowFilter", "true");
  return origin;
}

function addHook(repo: TestRepository, name: string, script: string): void {
  chmodSync(repo.write(`.git/hooks/${name}`, `#!/bin/sh\n${script}\n`).path(`.git/hooks/${name}`), 0o755);
}

Deno.test("shallow, partial and full clones race, and one commit is left", async () => {
  using origin = createOrigin();
  using shallow = origin.clone("--depth=1");
  using partial = origin.clone("--filter=blob:none");
  using full = origin.clone();
  await Promise.all([shallow, partial, full].map((clone) => count(storeIn(clone), 3)));
  assert.equal(origin.git("show", `${REF}:ledger.json`), "9");
  assert.equal(origin.git("rev-list", "--count", REF), "1");
  assert.equal(origin.git("ls-tree", "--name-only", REF), "ledger.json");
  assert.equal(full.git("rev-parse", "--is-shallow-repository"), "false");
});

Deno.test("no branch, index or file of the clone is touched, and no hook runs", async () => {
  using origin = createOrigin();
  await count(storeIn(origin), 1);
  using clone = origin.clone();
  clone.write("a.md", "Staged\n").git("add", "a.md");
  const state = () => [clone.git("for-each-ref"), readFileSync(clone.path(".git/index")), clone.read("a.md")];
  const before = state();
  for (const hook of ["pre-push", "reference-transaction"]) addHook(clone, hook, "touch hook-ran");
  await count(storeIn(clone), 1);
  assert.deepEqual(state(), before);
  assert.ok(!existsSync(clone.path("hook-ran")) && !existsSync(clone.path(".git/FETCH_HEAD")));
  assert.equal(await storeIn(origin).read(), "2");
});

Deno.test("with no remote the ref is local, and any project's name makes one", async () => {
  using repo = createRepository();
  for (const project of ["Acme/docs", "acme-docs", "../x.lock", "手册"]) {
    await Promise.all([1, 2].map(() => count(storeIn(repo, { project }), 1)));
    assert.equal(await storeIn(repo, { project }).read(), "2", project);
  }
});

Deno.test("a holder that was replaced cannot push", async () => {
  using origin = createOrigin();
  using clone = origin.clone("--depth=1");
  const first = await storeIn(clone).acquire(quietly);
  const second = await storeIn(origin, { clock: new VirtualClock() }).acquire(quietly);
  await assert.rejects(first.save("late"), /taken over/);
  await second.release();
  assert.equal(await storeIn(clone).read(), undefined);
});

Deno.test("a refused push, an unclear remote and a missing repository give the cure", async () => {
  using origin = createOrigin();
  using clone = origin.clone();
  addHook(origin, "pre-receive", "echo read only; exit 1");
  await assert.rejects(storeIn(clone).acquire(quietly), /read only.*can push to origin/);
  clone.git("remote", "rename", "origin", "one");
  assert.equal(storeIn(clone).location, `${REF} on one`);
  clone.git("remote", "add", "two", origin.root);
  assert.throws(() => storeIn(clone), /Name one of them "origin"/);
  using directory = createDirectory();
  assert.throws(() => storeIn(directory), /needs a git repository/);
});

Deno.test("a new depth-1 clone knows what another published", async () => {
  using origin = createOrigin();
  const env = { MDSPEC_FOLDER_ROOT: `${origin.outside}/site` };
  using first = new TestProject({}, { repository: origin.clone("--depth=1"), env });
  await first.publish();
  origin.commit({ "a.md": "Edited\n" });
  using second = new TestProject({}, { repository: origin.clone("--depth=1"), env });
  assert.deepEqual((await second.publish("--on-remote-edit", "fail")).summary, { update: 1 });
});
