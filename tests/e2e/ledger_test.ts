import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createDirectory } from "../repository.ts";
import { runProgram } from "./program.ts";

const FILES = {
  "mdspec.yaml": "project: handbook\n",
  "docs/.mdspecmap": "mappings:\n  - integration: folder\n    maintain_hierarchy: repo\n",
  "docs/café/größe.md": "---\nowner: docs\n---\n# Größe\n\nOne line,\nand another.\n",
  "docs/Zebra.md": "No heading\n",
  "docs/apple.md": "# Apple\n",
};
// Every system is held to this one file. It is also a ledger of version 1, which every later release must open.
const LEDGER = readFileSync(new URL("fixtures/ledger.json", import.meta.url), "utf8");

Deno.test("line ends, the Unicode form of names and the current folder make no difference to the ledger", async () => {
  for (const [form, lineEnd, cwd] of [["NFC", "\n", "."], ["NFD", "\r\n", "docs"]]) {
    const files = Object.entries(FILES).map(([path, text]) => [path.normalize(form), text.replaceAll("\n", lineEnd)]);
    using folder = createDirectory(Object.fromEntries(files));
    const { code, stderr } = await runProgram(["publish"], { cwd: folder.path(cwd), env: folder.env });
    assert.equal(code, 0, stderr);
    assert.equal(folder.read(".mdspec/ledger.json"), LEDGER, form);
  }
});

Deno.test("a stored ledger of version 1 leaves nothing due", async () => {
  using folder = createDirectory({ ...FILES, ".mdspec/ledger.json": LEDGER });
  const { stdout } = await runProgram(["plan", "--json"], { cwd: folder.root, env: folder.env });
  assert.deepEqual(JSON.parse(stdout).summary, { unchanged: 3 });
});
