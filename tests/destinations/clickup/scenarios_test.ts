import assert from "node:assert/strict";
import { EDITOR } from "../../servers/clickup/mod.ts";
import { DOC, LIST, map, SPACE, Workbench } from "./workbench.ts";

const SPRINT = ["target: task", `list_id: id:${LIST}`, "custom_task_ids: true"];

Deno.test("specs become nested pages of a Doc", async () => {
  using bench = new Workbench({
    "eng/specs/.mdspecmap": map(`parent_doc: id:${DOC}`, "skip: [DRAFT_*.md]"),
    "eng/specs/overview.md": "# Overview\n\nSee [plans](billing/plans.md).\n",
    "eng/specs/auth.md": "# Auth\n\nOne line\nwrapped.\n",
    "eng/specs/DRAFT_next.md": "# Draft\n",
    "eng/specs/billing/plans.md": "# Plans\n",
    "eng/specs/billing/refunds.md": "# Refunds\n",
  });
  const { item } = await bench.push();
  const tree = bench.pages().map(({ name, parentId }) => `${bench.server.pages.get(parentId!)?.name ?? ""}/${name}`);
  assert.deepEqual(tree.sort(), ["/Auth", "/Overview", "/billing", "billing/Plans", "billing/Refunds"]);
  assert.equal(bench.page("Auth").content, "One line wrapped.");
  const url = `https://app.clickup.com/9001/v/dc/${DOC}/${bench.page("Plans").id}`;
  assert.equal(item("eng/specs/billing/plans.md").url, url);
  assert.equal(bench.page("Overview").content, `See [plans](${url}).`);
});

Deno.test("sprint files become tasks with their fields", async () => {
  using bench = new Workbench({
    "eng/sprints/.mdspecmap": "sub_folders: false\n" +
      map(...SPRINT, `space_id: id:${SPACE}`, "agent: Sprint Task Template"),
    "eng/sprints/retries.md": "# Retries\n## Status\nIn Progress\n## Priority\nHigh\n## Tags\n- API\n- on call\n",
    "eng/sprints/webhook.md": "# Webhook\n\n**Due:** 1 May 2026\n**Assignee:** editor@example.com\n",
    "eng/sprints/flaky.md": "# Flaky\n",
    "eng/sprints/old/done.md": "# Old\n",
  });
  await bench.push();
  assert.equal(bench.server.tasksOf(LIST).length, 3);
  assert.partialDeepStrictEqual(bench.task("Retries"), {
    status: "in progress",
    priority: 2,
    tags: ["api", "on call"],
  });
  assert.partialDeepStrictEqual(bench.task("Webhook"), {
    dueDate: Date.parse("2026-05-01T04:00-07:00"),
    assignees: [EDITOR.id],
  });
  assert.partialDeepStrictEqual(bench.task("Flaky"), { status: "to do", priority: null, dueDate: null });
});

Deno.test("tasks are adopted by custom id, and updated by native id from then on", async () => {
  using bench = new Workbench({
    "eng/tasks/.mdspecmap": map(...SPRINT) +
      "specs:\n  retry.md: { title: Checkout Retry Policy, id: CU-182, agent: Task Template }\n  sla.md: { id: CU-305 }\n",
    "eng/tasks/retry.md": "# Retry\n\n**Priority:** Low\n",
    "eng/tasks/sla.md": "# SLA\n",
    "eng/tasks/flow.md": "# Flow\n",
  });
  const retry = bench.server.addTask(LIST, { customId: "CU-182", content: "Old notes", status: "review", tags: ["x"] });
  const sla = bench.server.addTask(LIST, { customId: "CU-305" });
  const { item } = await bench.push();
  assert.equal(bench.tasks().length, 3);
  assert.partialDeepStrictEqual(retry, { name: "Checkout Retry Policy", priority: 4, status: "review", tags: ["x"] });
  assert.match(bench.backup(item("eng/tasks/retry.md").warnings), /Old notes/);
  assert.deepEqual([item("eng/tasks/sla.md").id, item("eng/tasks/sla.md").warnings], [sla.id, []]);

  const { requests } = await bench.push({ "eng/tasks/sla.md": "# SLA\n\nNine nines.\n" });
  assert.deepEqual(requests.map(({ path }) => path.split("?")[0]), Array(2).fill(`/api/v2/task/${sla.id}`));
  assert.match(sla.content, /^Nine nines\./);
  bench.loseLedger();
  assert.deepEqual((await bench.push()).writes, []);
});

Deno.test("one connection serves pages and tasks side by side", async () => {
  using bench = new Workbench({
    "eng/specs/.mdspecmap": map(`parent_doc: id:${DOC}`),
    "eng/specs/auth.md": "# Auth\n",
    "eng/specs/billing/plans.md": "# Plans\n",
    "eng/sprints/.mdspecmap": "sub_folders: false\n" + map(...SPRINT, "agent: Sprint Task Template"),
    "eng/sprints/w18.md": "# W18\n\nBuild [auth](../specs/auth.md).\n",
  });
  await bench.push();
  assert.deepEqual(bench.pages().map(({ name }) => name).sort(), ["Auth", "Plans", "billing"]);
  assert.ok(bench.task("W18").content.includes(`/${DOC}/${bench.page("Auth").id})`));
  assert.deepEqual((await bench.push()).requests, []);
});
