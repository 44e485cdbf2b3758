import assert from "node:assert/strict";
import { type ClickUpOptions, ClickUpServer } from "./mod.ts";

function setUp(options: ClickUpOptions = {}) {
  const server = new ClickUpServer(options);
  const send = async (method: string, path: string, body?: unknown, authorization = server.options.token) => {
    const init = body instanceof FormData
      ? { headers: new Headers({ authorization }), body }
      : { headers: new Headers({ authorization, "content-type": "application/json" }), body: JSON.stringify(body) };
    const response = await server.handle(new Request(`http://127.0.0.1/api${path}`, { method, ...init }));
    const text = await response.text();
    return { status: response.status, headers: response.headers, json: text && JSON.parse(text) };
  };
  const { clickup_workspace, clickup_doc: doc, clickup_list: list } = server.ids;
  const v3 = `/v3/workspaces/${clickup_workspace}`;
  return { server, send, doc, list, v3, pages: `${v3}/docs/${doc}/pages`, tasks: `/v2/list/${list}/task` };
}

Deno.test("ClickUp wants each kind of token in its own form", async () => {
  const { server, send } = setUp();
  assert.equal((await send("GET", "/v2/user", undefined, "")).json.ECODE, "OAUTH_017");
  assert.equal((await send("GET", "/v2/user", undefined, `Bearer ${server.options.token}`)).status, 401);
  server.options.token = "oauth";
  assert.equal((await send("GET", "/v2/user")).status, 401);
  assert.equal((await send("GET", "/v2/user", undefined, "Bearer oauth")).status, 200);
});

Deno.test("ClickUp lists its tree, with statuses only on the list itself", async () => {
  const { server, send, list } = setUp();
  const space = `/v2/space/${server.ids.clickup_space}`;
  assert.equal((await send("GET", "/v2/team")).json.teams[0].members.length, 2);
  assert.equal((await send("GET", "/v2/team/1/space")).status, 401);
  assert.equal((await send("GET", `${space}/folder`)).json.folders[0].lists[0].id, list);
  const [folderless, ...others] = (await send("GET", `${space}/list?archived=false`)).json.lists;
  assert.deepEqual([folderless.name, folderless.statuses, others], ["Backlog", undefined, []]);
  assert.equal((await send("GET", `/v2/list/${list}`)).json.statuses[0].status, "to do");
  assert.equal((await send("GET", "/v2/list/1")).json.ECODE, "OAUTH_055");
});

Deno.test("a new Doc has a blank page, is not private on the Free plan, and is deleted as a view", async () => {
  const { send, v3 } = setUp();
  assert.equal((await send("POST", `${v3}/docs`, { visibility: "PRIVATE" })).status, 403);
  const { id } = (await send("POST", `${v3}/docs`, { name: "A" })).json;
  assert.equal((await send("GET", `${v3}/docs/${id}/pageListing`)).json[0].name, null);
  assert.equal((await send("DELETE", `${v3}/docs/${id}`)).status, 405);
  await send("DELETE", `/v2/view/${id}`);
  assert.equal((await send("GET", `${v3}/docs/${id}`)).json.message, "not_found_or_authorized");
});

Deno.test("Docs are listed by cursor", async () => {
  const { server, send, v3 } = setUp();
  for (let i = 0; i < 10; i++) server.addDoc();
  assert.equal((await send("GET", `${v3}/docs?limit=5`)).status, 400);
  const cursor = (await send("GET", `${v3}/docs?limit=10&parent_type=SPACE`)).json.next_cursor;
  const { json } = await send("GET", `${v3}/docs?limit=10&cursor=${encodeURIComponent(cursor)}`);
  assert.deepEqual([json.docs.length, json.next_cursor], [1, ""]);
});

Deno.test("a page reads back respelled, and its sub-title as sent", async () => {
  const { server, send, pages } = setUp();
  const content =
    "<!-- id -->\n\n*x* a_b [b](b.md) [c](https://c.test)\n\n- one\n  two\n\n```ts\nf()\n```\n\n[^1]: note";
  const { json } = await send("POST", pages, { name: "A", sub_title: " a_b *", content });
  assert.equal(
    json.content,
    "<!-- id -->_x_ a\\_b b [c](https://c.test)\n\n*   one\n\n    two\n\n```dpr\nf()\n```\n\n\\[^1\\]: note",
  );
  assert.deepEqual([json.sub_title, server.pages.get(json.id)!.sent], [" a_b *", content]);
  assert.equal((await send("POST", pages, { content: "*sub*title" })).json.content, "*sub*title");
});

Deno.test("a partial PUT clears the page, and child pages need a depth", async () => {
  const { server, send, doc, pages } = setUp();
  const page = server.addPage(doc, { name: "A", content: "text" });
  server.addPage(doc, { name: "B", parentId: page.id });
  const { status, json } = await send("PUT", `${pages}/${page.id}`, { name: "C" });
  assert.deepEqual([status, json, page.name, page.content], [200, "", "C", ""]);
  assert.equal((await send("GET", pages)).json[1].pages, undefined);
  assert.equal((await send("GET", `${pages}?max_page_depth=-1`)).json[1].pages[0].name, "B");
});

Deno.test("pages move, archive and delete only when switched on", async () => {
  const attempt = async (options: ClickUpOptions) => {
    const { server, send, doc, pages } = setUp(options);
    const [a, b, c] = [server.addPage(doc), server.addPage(doc), server.addPage(doc)];
    const statuses = [
      (await send("PUT", `${pages}/${a.id}`, { parent_page_id: b.id })).status,
      (await send("PUT", `${pages}/${a.id}`, { archived: true })).status,
      (await send("DELETE", `${pages}/${c.id}`)).status,
    ];
    return [...statuses, a.parentId === b.id, a.archived, c.deleted];
  };
  assert.deepEqual(await attempt({}), [200, 403, 405, false, false, false]);
  const lenient = await attempt({ pageMove: "works", pageArchive: "works", pageDelete: "works" });
  assert.deepEqual(lenient, [200, 200, 204, true, true, true]);
});

Deno.test("a bad task is refused and not stored", async () => {
  const { server, send, tasks } = setUp();
  assert.equal((await send("POST", tasks, {})).json.ECODE, "INPUT_005");
  assert.equal((await send("POST", tasks, { name: "A", status: "nope" })).json.ECODE, "CRTSK_001");
  for (const fields of [{ priority: "high" }, { due_date: "2026-01-01" }, { assignees: [7] }]) {
    assert.equal((await send("POST", tasks, { name: "A", ...fields })).status, 400);
  }
  assert.equal(server.tasks.size, 0);
});

Deno.test("a custom id needs its switches, and an unknown task is a 401", async () => {
  const { server, send, list } = setUp();
  server.addTask(list, { id: "abc", customId: "CU-182" });
  assert.equal((await send("GET", "/v2/task/CU-182")).json.ECODE, "OAUTH_027");
  assert.equal((await send("GET", "/v2/task/CU-182?custom_task_ids=true")).status, 401);
  assert.equal((await send("GET", "/v2/task/CU-182?custom_task_ids=true&team_id=9001")).json.id, "abc");
});

Deno.test("an update ignores tags, and stores a day as 04:00 in the user's zone", async () => {
  const { server, send, list } = setUp();
  const task = server.addTask(list, { priority: 1 });
  const path = `/v2/task/${task.id}`;
  const { json } = await send("PUT", path, { tags: ["a"], priority: null, due_date: Date.parse("2026-03-02") });
  assert.deepEqual([json.priority, json.due_date], [null, String(Date.parse("2026-03-01T04:00-08:00"))]);
  await send("POST", `${path}/tag/A%2FB`);
  assert.deepEqual(task.tags, ["a/b"]);
});

Deno.test("task listings come in hundreds and hide closed and archived tasks", async () => {
  const { server, send, list, tasks } = setUp();
  for (let i = 0; i < 101; i++) server.addTask(list);
  server.addTask(list, { status: "complete" });
  server.addTask(list, { archived: true });
  const queries = ["", "page=1", "page=1&include_closed=true", "archived=true", "statuses[]=review"];
  const replies = await Promise.all(queries.map((query) => send("GET", `${tasks}?${query}`)));
  assert.deepEqual(replies.map(({ json }) => json.tasks.length), [100, 1, 2, 1, 0]);
  assert.equal((await send("GET", `${tasks}?order_by=name`)).status, 500);
});

Deno.test("an attachment must be a file", async () => {
  const { server, send, list } = setUp();
  const task = server.addTask(list);
  const form = new FormData();
  form.set("attachment", "https://example.test/a.png");
  assert.equal((await send("POST", `/v2/task/${task.id}/attachment`, form)).status, 400);
  form.set("attachment", new File(["abc"], "a.png"));
  await send("POST", `/v2/task/${task.id}/attachment`, form);
  assert.deepEqual(task.attachments.map(({ title, bytes }) => [title, bytes.length]), [["a.png", 3]]);
});

Deno.test("a move to a list without the task's status needs a mapping", async () => {
  const { server, send, list, v3 } = setUp();
  const task = server.addTask(list);
  const target = server.addList({ statuses: { New: "open" } });
  const path = `${v3}/tasks/${task.id}/home_list/${target.id}`;
  assert.equal((await send("PUT", path, {})).status, 400);
  const [source_status_id, destination_status_id] = [server.lists.get(list)!, target].map((l) => l.statuses[0].id);
  await send("PUT", path, { status_mappings: [{ source_status_id, destination_status_id }] });
  assert.deepEqual([task.listId, task.status], [target.id, "new"]);
});

Deno.test("the budget is shared by v2 and v3 and returns whole after a minute", async () => {
  let time = 0;
  const { send, pages } = setUp({ limits: true, now: () => time });
  for (; time < 100; time++) assert.equal((await send("GET", pages)).headers.get("x-ratelimit-limit"), null);
  time = 59_999;
  const { json, headers } = await send("GET", "/v2/user");
  assert.deepEqual([json.ECODE, headers.get("x-ratelimit-reset")], ["APP_002", "60"]);
  assert.equal(Date.parse(headers.get("date")!), 59_000);
  time++;
  assert.equal((await send("GET", "/v2/user")).headers.get("x-ratelimit-remaining"), "99");
});

Deno.test("both schemas refuse an unknown query parameter", { ignore: !Deno.env.get("MDSPEC_CONTRACTS") }, async () => {
  const { send, v3, tasks } = setUp();
  assert.equal((await send("GET", `${v3}/docs?name=A`)).json.message, "query.name is unknown");
  assert.equal((await send("GET", `${tasks}?name=A`)).json.err, "query.name is unknown");
});
