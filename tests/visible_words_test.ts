import assert from "node:assert/strict";
import { missingWords, visibleWords } from "./visible_words.ts";

Deno.test("visible words leave out markup, addresses, comments and markers", () => {
  const markdown =
    "# One\n\n- [x] t**w**o [three](hidden) <!-- no --> :smile:[^n]\n\n> [!NOTE]\n> caf&eacute;\n\n[^n]: five";
  assert.deepEqual(visibleWords(markdown), ["One", "two", "three", "café", "five"]);
});

Deno.test("a dropped word, a dropped repeat and a word cut short are missing", () => {
  assert.deepEqual(missingWords("one two three", "one three"), ["two"]);
  assert.deepEqual(missingWords("go go go", "go"), ["go", "go"]);
  assert.deepEqual(missingWords("a sentence", "a sent"), ["sentence"]);
  assert.deepEqual(missingWords("a cat and catalog", "and catalog"), ["a", "cat"]);
  assert.deepEqual(missingWords("in to into", "in to"), ["into"]);
});

Deno.test("words split or joined at the edge of a style are present", () => {
  assert.deepEqual(missingWords("`Vec`s and un*believ*able Vec", "Vec s and un believ able Vec"), []);
  assert.deepEqual(missingWords("one<br>two<br>three note[^1]\n\n[^1]: x", "onetwothree note1 x"), []);
});
