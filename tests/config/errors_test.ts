import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { existsSync } from "node:fs";
import { TestProject } from "../project.ts";
import type { Tree } from "../repository.ts";

const FOLDER = "mappings:\n  - integration: folder\n";

/** What a publish prints when its configuration is refused. */
async function refusal(files: Tree): Promise<string[]> {
  using project = new TestProject({ "good/.mdspecmap": FOLDER, "good/a.md": "# A\n", ...files });
  const { code, stdout, stderr } = await project.run(["publish"]);
  assert.deepEqual([code, stdout], [2, ""], stderr);
  assert.ok(!existsSync(project.repo.path(".mdspec")), "nothing is written");
  return stderr.trimEnd().split("\n");
}

Deno.test("all of a map's errors are reported at once, each with line, column and cure", async () => {
  const lines = await refusal({
    "mdspec.yaml": "aliases:\n  eng-docs: { connection: folder, id: eng }\n",
    "docs/.mdspecmap": [
      "version: 2",
      "sub_folder: false",
      "mappings:",
      "  - parent: alias:eng-doc",
      "    depth: 0",
      "  - integration: notoin",
      "    agent: Tsak Template",
      "  - integration: folder",
      "    target: task",
      "  - {}",
    ].join("\n"),
  });
  const expected = [
    /^docs\/.mdspecmap:1:10 error: "version" must be 1, not "2"\.$/,
    /^docs\/.mdspecmap:2:1 error: unknown key "sub_folder"\. Did you mean "sub_folders"\?$/,
    /^docs\/.mdspecmap:4:13 error: no alias "eng-doc"\. Did you mean "eng-docs"\? Aliases are defined in mdspec.yaml\.$/,
    /^docs\/.mdspecmap:5:12 error: "depth" must be a whole number from 1/,
    /^docs\/.mdspecmap:6:18 error: .*Did you mean "notion"\?$/,
    /^docs\/.mdspecmap:7:12 error: no agent template "Tsak Template"\. Did you mean "Task Template"\?/,
    /^docs\/.mdspecmap:9:13 error: .* has no tasks/,
    /^docs\/.mdspecmap:10:5 error: this mapping names no destination/,
  ];
  assert.equal(lines.length, expected.length, lines.join("\n"));
  expected.forEach((pattern, index) => assert.match(lines[index], pattern));
});

const MAP_FAULTS: [string, string, RegExp][] = [
  ["an empty map", "", /needs "mappings"/],
  ["a tab", "mappings:\n\t- integration: folder\n", /:2:1 error: a tab/],
  ["two documents", `${FOLDER}---\n${FOLDER}`, /:3:1 error: a second document/],
  ["a repeated key", `${FOLDER}${FOLDER}`, /:3:1 error: the key "mappings" stands twice/],
  ["an unquoted glob", `${FOLDER}    skip:\n      - *.draft.md\n`, /:4:9 error: .*in quotes/],
  ["a missing dash", "mappings:\n  integration: folder\n", /:2:3 error: "mappings" must be a list/],
  ["a list for keys", `${FOLDER}default:\n  - integration: s3\n`, /:4:3 error: "default" must hold keys, not a list/],
  ["text for a mapping", "mappings:\n  - folder\n", /:2:5 error: each of "mappings" must hold keys/],
  ["a key that objects have", `${FOLDER}constructor: x\n`, /unknown key "constructor"/],
  ["a folder outside the map", `${FOLDER}    folder: ../good\n`, /:3:13 error: the folder "..\/good" is outside/],
  ["tasks with no list", "mappings:\n  - integration: clickup\n    target: task\n", /:2:5 error: .*list_id/],
  ["an unknown connection", "mappings:\n  - connection: nope\n", /:2:17 error: no connection "nope"/],
  ["a pattern that would never finish", `${FOLDER}    skip: ["${"*a".repeat(40)}"]\n`, /:3:12 error: .*wildcards/],
  ["a map over 1 MB", `${FOLDER}#${"x".repeat(1024 * 1024)}\n`, /over the limit of 1048576/],
  ["deep brackets", `mappings: ${"[".repeat(500_000)}`, /nested more than 32/],
  ["deep dashes", `mappings:\n${"- ".repeat(200_000)}x`, /nested more than 32/],
  ["deep keys", Array.from({ length: 50 }, (_, depth) => `${" ".repeat(depth)}a:`).join("\n"), /nested more than 32/],
  ["an alias that holds itself", "mappings: &a [*a]\n", /nested more than 32/],
  [
    "aliases that multiply",
    [
      "a0: &a0 [x,x,x,x,x,x,x,x,x]",
      ...Array.from({ length: 9 }, (_, n) => `a${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`)}]`),
    ].join("\n"),
    /aliases expand to more than 100000/,
  ],
];

for (const [name, text, pattern] of MAP_FAULTS) {
  Deno.test(`${name} stops the run before any write`, async () => {
    const lines = await refusal({ "docs/.mdspecmap": text });
    assert.match(lines[0], /^docs\/\.mdspecmap/);
    assert.match(lines[0], pattern);
  });
}

Deno.test("mdspec.yaml cannot hold a secret or an address, and the value is not echoed", async () => {
  const lines = await refusal({
    "mdspec.yaml": "connections:\n  notion:\n    token: ntn_secret\n    api_url: http://127.0.0.1:9\n",
  });
  assert.deepEqual(lines.map((line) => /^mdspec.yaml:(\d):5 .*environment only/.exec(line)?.[1]), ["3", "4"]);
  assert.doesNotMatch(lines.join(), /ntn_secret/);
});

Deno.test("mdspec.yaml's connections and aliases are checked against each other", async () => {
  const lines = await refusal({
    "mdspec.yaml":
      "connections:\n  wiki: {}\n  notion: { bucket: b }\naliases:\n  a: { connection: notoin, id: x }\n  b: { id: x }\nledger: ftp\n",
  });
  assert.deepEqual(
    lines.map((line) => line.split(" ")[0]),
    ["2:3", "3:13", "5:20", "6:3", "7:9"].map((at) => `mdspec.yaml:${at}`),
  );
});

Deno.test("an alias of one service is refused on a mapping for another", async () => {
  const [line] = await refusal({
    "mdspec.yaml": "aliases:\n  out: { connection: folder, id: x }\n",
    ".mdspecmap": "mappings:\n  - integration: notion\n    parent: out\n",
  });
  assert.match(
    line,
    /^.mdspecmap:3:13 error: "parent" belongs to the connection "folder", but the mapping is for notion/,
  );
});

Deno.test("a misnamed mdspec.yaml is not passed over", async () => {
  assert.match((await refusal({ "mdspec.yml": "project: x\n" }))[0], /^mdspec.yml error: rename/);
});

Deno.test("a map as people save it routes like the clean one", async () => {
  const map = "mappings:\n  - integration: folder\n    parent: id:0123\n    maintain_hierarchy: true\n";
  const forms = [
    map,
    `\ufeff${map.replaceAll("\n", "\r\n")}`,
    Buffer.from(`\ufeff${map}`, "utf16le"),
    map.replace("true", "TRUE").replace("folder", "Folder"),
  ];
  for (const form of forms) {
    using project = new TestProject({ ".mdspecmap": form, "a/b.MD": "# B\n" });
    assert.deepEqual((await project.plan()).items.map(({ location }) => location), ["0123/a/b.MD"]);
  }
});

Deno.test("a no-break space where YAML wants a plain one is named, and is text in a value", async () => {
  const cases = [
    [`version:\u00a01\n${FOLDER}`, "1:9"],
    ["mappings:\n  -\u00a0integration: folder\n", "2:3"],
    ["mappings:\n\u00a0\u00a0- integration: folder\n", "2:1"],
    [`${FOLDER}    depth:\u30002\n`, "3:11"],
  ];
  for (const [map, place] of cases) {
    assert.match(
      (await refusal({ ".mdspecmap": map })).join("\n"),
      RegExp(`^.mdspecmap:${place} error: .*no-break`, "m"),
    );
  }
  using project = new TestProject({ ".mdspecmap": `${FOLDER}specs:\n  a.md: { title: 5\u00a0km }\n`, "a.md": "A\n" });
  assert.equal((await project.plan()).item("a.md").title, "5 km");
});

Deno.test("a broken map with a line of nearly a megabyte of dashes is refused", async () => {
  const [first] = await refusal({ ".mdspecmap": `mappings: [\n${"-".repeat(900_000)}\n` });
  assert.match(first, /^\.mdspecmap:\d+:\d+ error: not valid YAML/);
});
