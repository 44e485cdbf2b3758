import assert from "node:assert/strict";
import { TestProject } from "../project.ts";
import { ClickUpServer } from "../servers/clickup/mod.ts";
import { type Call, ModelServer, PROVIDERS } from "../servers/model/mod.ts";

const LIST = "901812098656";

function workspace(): ClickUpServer {
  const clickup = new ClickUpServer({ timezone: "UTC" });
  clickup.addSpace({ id: "90185234" });
  clickup.addList({ id: LIST, spaceId: "90185234", folderId: null });
  return clickup;
}

function answer({ user }: Call): string {
  const fields = { status: "review", priority: "low", due_date: "2026-06-01", tags: ["inferred"] };
  return JSON.stringify({ content: `${user}\nShaped by the model.`, ...fields });
}

function tasksOf(clickup: ClickUpServer) {
  return Object.fromEntries([...clickup.tasks.values()].map(({ name, listId, status, priority, dueDate, tags }) => {
    assert.equal(listId, LIST);
    return [name, [status, priority, dueDate && new Date(dueDate).toISOString().slice(0, 10), tags.toSorted().join()]];
  }));
}

const SPRINT = {
  "eng/sprints/.mdspecmap": `version: 1
sub_folders: false
mappings:
  - integration: clickup
    target: task
    list_id: id:${LIST}
    space_id: id:90185234
    custom_task_ids: true
    agent: Sprint Task Template
`,
  "eng/sprints/2026-W18-checkout-retries.md":
    "# Checkout retries\n\n**Status:** In progress\n\n**Priority:** High\n\n**Due:** 2026-05-01\n\n**Tags:** checkout, api\n",
  "eng/sprints/2026-W18-payment-webhook.md": "# Payment webhook\n\n## Priority\n\nUrgent\n\n## Work\n\nSign it.\n",
  "eng/sprints/2026-W18-flaky-test-cleanup.md": "# Flaky tests\n\nNo hurry; it awaits review.\n",
  "eng/sprints/old/2026-W17.md": "# Last week\n",
};

const ADOPTION = {
  "eng/tasks/.mdspecmap": `version: 1
mappings:
  - integration: clickup
    target: task
    list_id: id:${LIST}
    custom_task_ids: true
specs:
  checkout-retry-policy.md:
    title: Checkout Retry Policy
    id: CU-182
    agent: Task Template
  sla-policy.md:
    id: CU-305
`,
  "eng/tasks/checkout-retry-policy.md": "# Retries\n\n**Priority:** High\n\nRetry three times.\n",
  "eng/tasks/sla-policy.md": "# SLA policy\n\nAnswer within a day.\n",
  "eng/tasks/new-payment-flow.md": "# New payment flow\n\nOne step.\n",
};

for (const provider of [...PROVIDERS, undefined]) {
  const label = provider ? `a model on the ${provider} protocol` : "no model";

  Deno.test(`sprint files become tasks with their fields, with ${label}`, async () => {
    const [clickup, model] = [workspace(), new ModelServer({ provider, answer })];
    using project = new TestProject(SPRINT, { servers: provider ? [clickup, model] : [clickup] });
    const { stderr } = await project.publish();
    assert.deepEqual(tasksOf(clickup), {
      "Checkout retries": ["in progress", 2, "2026-05-01", "api,checkout"],
      "Payment webhook": provider ? ["review", 1, "2026-06-01", "inferred"] : ["to do", 1, null, ""],
      "Flaky tests": provider ? ["review", 4, "2026-06-01", "inferred"] : ["to do", null, null, ""],
    });
    for (const { content } of clickup.tasks.values()) assert.equal(content.includes("Shaped by the model"), !!provider);
    assert.equal(stderr.split("built-in extraction").length - 1, provider ? 0 : 1);
    assert.deepEqual((await project.publish()).summary, { unchanged: 3 });
    assert.equal(model.calls.length, provider ? 3 : 0);
  });

  Deno.test(`tasks are adopted by custom id and only one has a template, with ${label}`, async () => {
    const [clickup, model] = [workspace(), new ModelServer({ provider, answer })];
    const [retry, sla] = ["CU-182", "CU-305"].map((customId) => clickup.addTask(LIST, { customId, name: "Old" }));
    using project = new TestProject(ADOPTION, { servers: provider ? [clickup, model] : [clickup] });
    assert.deepEqual((await project.publish()).summary, { create: 1, update: 2 });
    assert.deepEqual(tasksOf(clickup), {
      "Checkout Retry Policy": provider ? ["review", 2, "2026-06-01", "inferred"] : ["to do", 2, null, ""],
      "SLA policy": ["to do", null, null, ""],
      "New payment flow": ["to do", null, null, ""],
    });
    assert.equal(retry.content.includes("Shaped by the model"), !!provider);
    assert.match(sla.content, /Answer within a day/);
    assert.equal(model.calls.length, provider ? 1 : 0);

    project.repo.write("eng/tasks/checkout-retry-policy.md", "# Retries\n\nRetry five times.\n");
    assert.deepEqual((await project.publish()).summary, { update: 1, unchanged: 2 });
    assert.match(retry.content, /five times/);
    assert.equal(clickup.tasks.size, 3);
  });
}
