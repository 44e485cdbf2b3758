import assert from "node:assert/strict";
import { notion } from "../../../src/destinations/notion/mod.ts";

const HEX = "1a2b3c4d5e6f7890abcdef0123456789";
const ID = "1a2b3c4d-5e6f-7890-abcd-ef0123456789";
const OTHER = "f".repeat(32);

Deno.test("an id is read from every form that people paste", () => {
  const forms = [
    HEX.toUpperCase(),
    ` ${ID} `,
    `https://app.notion.com/p/Plan-cafe-${HEX}`,
    `https://www.notion.so/acme/${HEX}?v=${OTHER}#${OTHER}`,
    `https://www.notion.so/acme/Board-${OTHER}?p=${HEX}&pm=s`,
    `acme.notion.site/${ID}`,
    `notion://www.notion.so/Plan-${HEX}`,
    `collection://${ID}`,
  ];
  for (const form of forms) assert.equal(notion.parseId!(form), ID, form);
  for (const form of ["", "1a2b", `${HEX}0`, `https://example.com/${HEX}`]) {
    assert.throws(() => notion.parseId!(form), /is not a Notion id/, form);
  }
});

Deno.test("a parent names a page in page mode, and another database in database mode", () => {
  const container = (settings: Record<string, string>, parent?: string) =>
    notion.container({ settings, parent, target: "document" });
  assert.equal(container({ root_page_id: OTHER }, HEX), container({ root_page_id: ID }));
  assert.equal(container({ database_id: OTHER, data_source_id: OTHER }, HEX), container({ database_id: ID }));
  const chosen = { database_id: ID, data_source_id: OTHER };
  assert.equal(container(chosen, HEX), container(chosen));
  assert.equal(notion.nests(container({}, ID)), true);
  assert.equal(notion.nests(container(chosen)), false);
  assert.throws(() => container({}), /root_page_id or database_id/);
  assert.throws(() => container({ root_page_id: ID, database_id: ID }), /Remove one/);
});
