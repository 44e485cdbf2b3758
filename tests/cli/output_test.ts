import assert from "node:assert/strict";
import { COMMANDS } from "../../src/cli/command.ts";
import { TestProject } from "../project.ts";
import { MemoryS3 } from "../servers/s3/mod.ts";

const FILES = { ".mdspecmap": "mappings: [{ integration: folder, parent: content }]", "docs/a.md": "# A\n" };
const BOTH = "mappings: [{ integration: folder }, { integration: s3, parent: s3://acme-specs }]";

Deno.test("--json prints one object of the documented shape", async () => {
  using project = new TestProject(FILES);
  assert.deepEqual(JSON.parse((await project.run(["plan", "--json"])).stdout), {
    version: 1,
    items: [{
      path: "docs/a.md",
      integration: "folder",
      connection: "folder",
      action: "create",
      title: "A",
      location: "content/a.md",
      id: null,
      url: null,
      error: null,
      warnings: [],
    }],
    summary: { create: 1 },
  });
});

Deno.test("every command has help with examples, and --version a version", async () => {
  using project = new TestProject();
  const overview = await project.run(["--help"]);
  for (const name of COMMANDS.keys()) {
    assert.match(overview.stdout, new RegExp(`^  ${name} `, "m"));
    const { code, stdout } = await project.run([name, "--help"]);
    assert.equal(code, 0);
    assert.match(stdout, new RegExp(`Examples:\\n.*mdspec ${name}`));
  }
  assert.match((await project.run(["--version"])).stdout, /^mdspec \d+\.\d+\.\d+\n$/);
});

Deno.test("bad usage exits 2 with the cure", async () => {
  using project = new TestProject(FILES);
  const cases: [string[], RegExp, Record<string, string>?][] = [
    [[], /Usage/],
    [["pubish"], /Did you mean "publish"\?/],
    [["publish", "--dryrun"], /Did you mean "--dry-run"\?/],
    [["publish", "--base"], /--base needs a REF/],
    [["publish", "--project", "--json"], /--project needs a NAME/],
    [["publish", "--force=no"], /takes no value/],
    [["publish", "docs/a.md"], /--only "docs\/a.md"/],
    [["publish", "--on-remote-edit", "ask"], /takes overwrite, skip, fail/],
    [["publish"], /MDSPEC_RATE_LIMIT is "fast"/, { MDSPEC_RATE_LIMIT: "fast" }],
    [["explain", "docs/b.md"], /no file docs\/b.md\. Did you mean "docs\/a.md"\?/],
  ];
  for (const [args, pattern, env] of cases) {
    const { code, stdout, stderr } = await project.run(args, { env });
    assert.deepEqual([code, stdout], [2, ""], args.join(" "));
    assert.match(stderr, pattern);
  }
  using empty = new TestProject({ "a.md": "A" });
  assert.match((await empty.run(["publish"])).stderr, /no \.mdspecmap .* "mdspec init"/);
});

Deno.test("a spec that cannot be read fails alone, and fails the run", async () => {
  using project = new TestProject({
    ...FILES,
    "broken.md": "---\ntitle: [\n---\n",
    "huge.md": "x".repeat(10 * 1024 * 1024 + 1),
  });
  const { code, item, stderr } = await project.json(["publish"]);
  assert.deepEqual([code, item("docs/a.md").action], [1, "create"]);
  assert.match(item("broken.md").error!, /^broken.md:\d+:\d+ error: broken frontmatter/);
  assert.match(item("huge.md").error!, /over the limit of 10485760/);
  assert.doesNotMatch(stderr, /^\s+at /m);
});

Deno.test("a destination that is down blocks no other, and the next run makes up for it", async () => {
  const s3 = new MemoryS3();
  using project = new TestProject({ ...FILES, ".mdspecmap": BOTH }, { servers: [s3] });
  project.intercept = () => Promise.resolve(new Response(null, { status: 503 }));
  const down = await project.json(["publish"]);
  assert.deepEqual([down.code, down.items.map(({ action }) => action)], [1, ["create", "failed"]]);
  assert.doesNotMatch(down.stderr, /^\s+at /m);
  const debugged = await project.run(["publish", "--debug"]);
  assert.match(debugged.stderr, /^\s+at /m);
  assert.ok(!debugged.stderr.includes(project.env.AWS_SECRET_ACCESS_KEY));
  project.intercept = undefined;
  assert.deepEqual((await project.publish()).items.map(({ action }) => action), ["unchanged", "create"]);
});

Deno.test("a missing credential is named, with a word on the hosted service's variables", async () => {
  using project = new TestProject({
    "mdspec.yaml": `connections: { notion: {}, roadmap: { type: notion, root_page_id: ${"a".repeat(32)} } }`,
    ".mdspecmap": "mappings: [{ connection: roadmap }]",
    "a.md": "A",
  }, { env: { NOTION_TOKEN: "for-another-connection", MDSPEC_TOKEN: "mds_secret" } });
  const { code, stderr } = await project.run(["publish"]);
  assert.equal(code, 1);
  assert.match(stderr, /MDSPEC_ROADMAP_NOTION_TOKEN is not set.*MDSPEC_TOKEN and MDSPEC_API_URL are not used/);
  assert.doesNotMatch(stderr, /mds_secret/);
});

Deno.test("a terminal gets a bar and colour, CI plain lines, and the summary each URL", async () => {
  const show = async (env: Record<string, string>) => {
    using project = new TestProject({ ...FILES, ".mdspecmap": BOTH }, { servers: [new MemoryS3()], env });
    let screen = "";
    const terminal = { columns: 100, write: (text: string) => screen += text };
    await project.run(["publish"], { stdout: terminal, stderr: terminal });
    return screen;
  };
  const live = await show({});
  assert.match(live, /░+ 0\/\d/);
  assert.ok(live.includes("\x1b[32m"));
  assert.ok(!(await show({ NO_COLOR: "1" })).includes("\x1b[32m"));
  const plain = await show({ CI: "true", NO_COLOR: "1" });
  assert.ok(!plain.includes("\x1b") && !plain.includes("\r"));
  assert.match(plain, /^\[\d\/\d\] create docs\/a.md \(s3\)$/m);
  assert.match(plain, /^create +docs\/a.md +s3 +http:\/\/127.0.0.1:\d+\/acme-specs\/a.md$/m);
  assert.match(plain, /^2 created\.\nS3: \d requests, 0 retries\.$/m);
});

Deno.test("a file's name cannot command a terminal or a CI runner", async () => {
  using project = new TestProject({ ...FILES, "::error::\x1b[2J\n::stop ##[x].md": "---\ntitle: [\n---\n" });
  const { stdout, stderr } = await project.run(["publish"]);
  assert.match(stderr, /error::.*broken frontmatter/);
  assert.doesNotMatch(stdout + stderr, /^\s*::|##\[/m);
  assert.ok(!(stdout + stderr).includes("\x1b"));
});

Deno.test("explain gives the source of each choice, and why a mapping leaves a spec out", async () => {
  using project = new TestProject({
    "docs/.mdspecmap": "mappings:\n  - { integration: clickup, target: task, list_id: '901', agent: task_template }\n" +
      "  - { integration: folder, skip: [a.md] }\nspecs:\n  a.md: { id: abc123 }\n",
    "docs/a.md": "# Alpha\n",
    "other.md": "Text",
  }, { git: true });
  const { stdout } = await project.run(["explain", "a.md"], { cwd: project.repo.path("docs") });
  for (
    const pattern of [
      /Map: docs\/.mdspecmap/,
      /ClickUp tasks, by the mapping at docs\/.mdspecmap:2:5/,
      /title +Alpha, from the first H1/,
      /id +abc123, from docs\/.mdspecmap:5:3/,
      /agent +Task Template, from docs\/.mdspecmap:2:5/,
      /Not published here: it matches the skip pattern a.md/,
    ]
  ) assert.match(stdout, pattern);
  assert.match((await project.run(["explain", "other.md"])).stdout, /Not published: no .mdspecmap/);
});
