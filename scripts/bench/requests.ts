// The requests of a first publish, against the fewest that the APIs allow.
import assert from "node:assert/strict";
import { createDirectory } from "../../tests/repository.ts";
import { ClickUpServer } from "../../tests/servers/clickup/mod.ts";
import { NotionServer } from "../../tests/servers/notion/mod.ts";
import type { TestServer } from "../../tests/servers/server.ts";
import { withoutFrontmatter } from "../../tests/visible_words.ts";
import { atMost, type Bench, type Row, serve, timed } from "./measure.ts";
import { blocksAlone, fewestRequests } from "./notion_minimum.ts";

/** The fewest requests that one spec takes. */
type Bound = (markdown: string, item: { path: string; title: string }) => number;

export async function* requests(bench: Bench): AsyncIterable<Row> {
  const notion = new NotionServer({ schemas: false });
  const page = `integration: notion, parent: "id:${notion.ids.notion_page}"`;
  yield await count(bench, "Notion", notion, page, (text, item) => fewestRequests(blocksAlone(text, item)));

  // ClickUp has no call that makes two pages or tasks.
  const [docs, tasks] = [new ClickUpServer({ schemas: false }), new ClickUpServer({ schemas: false })];
  yield await count(
    bench,
    "a ClickUp Doc",
    docs,
    `integration: clickup, parent_doc: "${docs.ids.clickup_doc}"`,
    () => 1,
  );
  const list = `integration: clickup, target: task, list_id: "${tasks.ids.clickup_list}"`;
  yield await count(bench, "ClickUp tasks", tasks, list, () => 1);
}

async function count(bench: Bench, place: string, server: TestServer, mapping: string, bound: Bound): Promise<Row> {
  await using served = serve(server);
  using folder = createDirectory({ ...bench.corpus, ".mdspecmap": `mappings: [{ ${mapping} }]` });
  const { stdout } = await timed([bench.program, "publish", "--json"], { cwd: folder.root, env: served.env });
  const { items, summary }: { items: Parameters<Bound>[1][]; summary: unknown } = JSON.parse(stdout);
  assert.deepEqual(summary, { create: items.length });
  const bodyOf = (path: string): string => withoutFrontmatter(folder.read(path));
  const fewest = items.reduce((sum, item) => sum + bound(bodyOf(item.path), item), 0);
  return {
    work: `First publish of ${items.length} specs to ${place}`,
    ours: `${server.requests.length} requests`,
    against: `the fewest: ${fewest}`,
    ...atMost(server.requests.length / fewest, 1.15),
  };
}
