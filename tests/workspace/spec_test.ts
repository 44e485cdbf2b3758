import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readSpec } from "../../src/workspace/spec.ts";

const read = (content: string | Uint8Array) => readSpec({ read: () => Buffer.from(content) }, "a.md");
const CLEAN = "---\ntitle: Café “menu”\n---\n\n# Crème\n\nPrice: 5 €\n";

Deno.test("every way of saving a spec gives the clean file's title and hash", () => {
  const clean = read(CLEAN);
  assert.equal(clean.body, "# Crème\n\nPrice: 5 €\n");
  assert.equal(clean.firstLine, 5);
  const little = (text: string) => Buffer.from(text, "utf16le");
  const forms = {
    bom: `\ufeff${CLEAN}`,
    crlf: CLEAN.replaceAll("\n", "\r\n"),
    cr: CLEAN.replaceAll("\n", "\r"),
    utf16le: little(`\ufeff${CLEAN}`),
    utf16be: little(`\ufeff${CLEAN}`).swap16(),
    "utf16le with no mark": little(CLEAN),
    "utf16be with no mark": little(CLEAN).swap16(),
  };
  for (const [name, content] of Object.entries(forms)) {
    const { hash, frontmatter, firstLine, warning } = read(content);
    assert.deepEqual(
      [hash, frontmatter, firstLine, warning],
      [clean.hash, { title: "Café “menu”" }, 5, undefined],
      name,
    );
  }
});

Deno.test("Windows-1252 is read rightly, with a warning at its first line", () => {
  const spec = read(Buffer.from("# Menu\n\n\x93Caf\xe9\x94 5 \x80\n", "latin1"));
  assert.equal(spec.body, "# Menu\n\n“Café” 5 €\n");
  assert.equal(spec.warning?.line, 3);
  assert.match(spec.warning.message, /Windows-1252/);
});

Deno.test("bytes that could only be garbled are refused with the cause", () => {
  assert.throws(() => read(Buffer.concat([Buffer.from("é\n"), Buffer.from([0xe9])])), {
    line: 2,
    message: /not UTF-8/,
  });
  assert.throws(() => read(Buffer.from([0xff, 0xfe, 0, 0, 0x41, 0, 0, 0])), /UTF-32/);
  assert.throws(() => read(Buffer.from([0xff, 0xfe, 0x41, 0, 0x42])), /cut short/);
  assert.throws(() => read("abc\0def"), /zero byte/);
});

Deno.test("frontmatter is outside the hash", () => {
  const hashes = ["# A\n", "---\n---\n# A\n", "---\nowner: x\n---\n\n# A\n", "--- \nowner: y\n...\n# A\n"].map((text) =>
    read(text).hash
  );
  assert.equal(new Set(hashes).size, 1);
  assert.notEqual(read("# B\n").hash, hashes[0]);
});

Deno.test("a file that opens with a rule loses nothing", () => {
  for (
    const text of [
      "---\n\nJust text.\n",
      "---\nJust text.\n---\nMore.\n",
      "---\n# Title\n---\nMore.\n",
      "---\n\nNote: read this first.\n\n---\nMore.\n",
      "---\n# Title\n\nWarning: hot\n\n---\n",
      "---\n- one\n- two\n---\n",
      "---\n**Bold** start: here: there\n---\n",
      "---\nhttps://example.com/a\n---\n",
      "----\ntitle: x\n----\n",
    ]
  ) assert.deepEqual([read(text).body, read(text).frontmatter], [text, {}], text);
});

Deno.test("ids in frontmatter stay as typed", () => {
  const { frontmatter } = read("---\na: 0123\nb: 1e10\nc: 1234567890123456789\nd: 2026-01-02\n---\n");
  assert.deepEqual(frontmatter, { a: "0123", b: "1e10", c: "1234567890123456789", d: "2026-01-02" });
});

Deno.test("broken frontmatter is an error at its line", () => {
  assert.throws(() => read("---\nowner: x\ntitle: A: B\n---\n"), { line: 3, message: /broken frontmatter.*quotes/ });
  assert.throws(() => read("---\ntitle: A\n\n# A\n"), { line: 1, message: /never closed/ });
  assert.throws(() => read("---\ntitle: A\ntitle: B\n---\n"), { line: 3, message: /twice/ });
  assert.throws(() => read("---\ntitle:A\n---\n"), /Put a space/);
});
