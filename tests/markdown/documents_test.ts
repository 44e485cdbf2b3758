// What must hold for any document, checked on the CommonMark examples, the corpus and generated sources.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import spec from "commonmark-spec";
import fc from "fast-check";
import { firstHeading, parseMarkdown } from "../../src/markdown/mod.ts";
import { titleText } from "../../src/markdown/plain_text.ts";
import { missingWords } from "../visible_words.ts";
import { checkedText } from "./outline.ts";

const CORPUS = Deno.env.get("MDSPEC_CORPUS");

function check(markdown: string, name: string): void {
  const document = parseMarkdown(markdown);
  assert.deepEqual(missingWords(markdown, checkedText(document)), [], name);
  checkTitle(markdown, document);
}

function checkTitle(markdown: string, document = parseMarkdown(markdown)): void {
  const heading = document.blocks.find((block) => block.type === "heading" && block.level === 1);
  assert.equal(firstHeading(markdown), heading?.type === "heading" && titleText(heading.inlines) || undefined);
}

Deno.test("every CommonMark example keeps its words", () => {
  assert.equal(spec.tests.length, 652);
  for (const { markdown, number } of spec.tests) check(markdown.replaceAll("→", "\t"), `example ${number}`);
});

Deno.test("every document of the corpus keeps its words", { ignore: !CORPUS }, () => {
  const names = readdirSync(CORPUS!, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".md"));
  assert.ok(names.length > 600);
  for (const name of names) check(readFileSync(join(CORPUS!, name), "utf8"), name);
});

Deno.test("the check notices a block that is gone from the tree", () => {
  const document = parseMarkdown("one two\n\n- two three");
  document.blocks.pop();
  assert.deepEqual(missingWords("one two\n\n- two three", checkedText(document)), ["two", "three"]);
});

Deno.test("the first heading is a top-level H1 in any syntax, as plain text", () => {
  for (
    const [markdown, title] of [
      ["# Plain  title \nmore", "Plain title"],
      ["```\n# no\n\n```\n> # no\n\n## no\n\nA *b*\n`c`\n===", "A b c"],
      ["<!--\n\n# no\n\n-->\n<div><h1 align=center>A &amp; b</h1></div>", "A & b"],
      ["# [A][r] ![badge](b.svg)\n\n[r]: x", "A"],
      ["<details>\n\n# no\n\n</details>\n\n    # no", undefined],
    ]
  ) assert.equal(firstHeading(markdown!), title);
});

Deno.test("any mix of markdown and HTML gives a sound tree, its words and the same first heading", () => {
  const markup =
    ("# |# |\n|\n|\n\n|\n\n|\n===\n|```|> |- |    |<h1>|</h1>|<h2>|<details>|</details>|<summary>|<table>|" +
      "<tr>|<td>|</table>|<ul>|<li>|</ul>|<pre>|</pre>|<div>|<b>|</b>|<a href=x>|<img src=y>|<br>|[r]|\n\n[r]: z\n|[^n]|" +
      "\n[^n]: |$$|*|`|<T>").split("|");
  const piece = fc.constantFrom(...markup, "\na|b\n-|-\n", "|", "WORD", "WORD", "WORD", "WORD");
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 30, size: "max" }), (pieces) => {
      const parts = pieces.map((part, index) => part === "WORD" ? `w${index}w ` : part);
      const markdown = parts.join("");
      const document = parseMarkdown(markdown);
      const text = checkedText(document);
      const lost = missingWords(markdown, text).filter((word) => /^w\d+w$/.test(word));
      assert.deepEqual(lost, []);
      checkTitle(markdown, document);
    }),
    { seed: 1, numRuns: 4000 },
  );
});
