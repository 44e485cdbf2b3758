import assert from "node:assert/strict";
import { confluence } from "../../../src/destinations/confluence/mod.ts";

const container = (parent?: string, space?: string) =>
  confluence.container({ parent, settings: { space }, target: "document" });

Deno.test("every way to name a parent gives one container", () => {
  const cloud = "https://example.atlassian.net/wiki";
  const own = "https://wiki.example.com/confluence";
  const forms = {
    "30180610": [
      " 30180610 ",
      `${cloud}/spaces/ENG/pages/30180610/Some+Title?focus=1#part`,
      `${cloud}/spaces/~712020abc/pages/30180610`,
      `${cloud}/spaces/ENG/pages/edit-v2/30180610`,
      `${cloud}/spaces/ENG/folder/30180610`,
      `${cloud}/pages/resumedraft.action?draftId=30180610`,
      `${own}/pages/viewpage.action?pageId=30180610`,
      `${own}/x/AoXMAQ`,
    ],
    "space:ENG": ["ENG", `${cloud}/spaces/ENG`, `${cloud}/spaces/ENG/overview?homepageId=5`, `${own}/display/ENG/`],
    "space:ENG/C++ / notes": [
      `${own}/display/ENG/C%2B%2B+%2F+notes`,
      `${own}/pages/viewpage.action?spaceKey=ENG&title=C%2B%2B+%2F+notes`,
    ],
  };
  for (const [expected, parents] of Object.entries(forms)) {
    for (const parent of [expected, ...parents]) assert.equal(container(parent), expected, parent);
  }
  assert.equal(container(undefined, "ENG"), "space:ENG");
  assert.equal(container(undefined, "2024"), "space:2024");
});

Deno.test("a parent or id that names nothing is refused with the cure", () => {
  assert.throws(() => container(), /Give the mapping a parent, or set space/);
  assert.throws(() => container(undefined, "My Space"), /not a Confluence space key/);
  for (const parent of ["two words", "https://example.com/", "https://example.com/display/ENG/%E0"]) {
    assert.throws(() => container(parent), /not a Confluence parent/);
  }
  assert.throws(() => confluence.parseId!("ENG"), /not a Confluence page/);
});
