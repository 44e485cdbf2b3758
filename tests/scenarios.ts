// The repositories of the six scenarios that users know from hosted mdspec.
import type { Tree } from "./repository.ts";

const specs = (folder: string, ...names: string[]): Tree =>
  Object.fromEntries(names.map((name) => [`${folder}/${name}.md`, `Text of ${name}.\n`]));

const PAGES = "version: 1\nmappings:\n  - integration: clickup\n    parent_doc: id:2kzm3ftx-5278\n";
const TASKS =
  "mappings:\n  - integration: clickup\n    target: task\n    list_id: id:901812098656\n    custom_task_ids: true\n";
const SPRINT = `sub_folders: false\n${TASKS}    space_id: id:90185234\n    agent: Sprint Task Template\n`;
const BUCKET = "connections:\n  s3: { bucket: acme-specs, region: us-east-1 }\naliases:\n" +
  "  docs-archive: { connection: s3, id: docs/ }\n  handbook-site: { connection: s3, id: handbook/ }\n";

export const SCENARIOS: Record<1 | 2 | 3 | 4 | 5 | 6, Tree> = {
  1: {
    "eng/specs/.mdspecmap": `${PAGES}    skip:\n      - DRAFT_*.md\n`,
    ...specs("eng/specs", "overview", "auth", "billing/plans", "billing/refunds", "billing/DRAFT_tax"),
  },
  2: {
    "eng/sprints/.mdspecmap": SPRINT,
    ...specs(
      "eng/sprints",
      "2026-W18-checkout-retries",
      "2026-W18-payment-webhook",
      "2026-W18-flaky-test-cleanup",
      "old/W17",
    ),
  },
  3: {
    "eng/tasks/.mdspecmap":
      `${TASKS}specs:\n  checkout-retry-policy.md:\n    title: Checkout Retry Policy\n    id: CU-182\n` +
      "    agent: Task Template\n  sla-policy.md:\n    id: CU-305\n",
    ...specs("eng/tasks", "checkout-retry-policy", "sla-policy", "new-payment-flow"),
  },
  4: {
    "eng/specs/.mdspecmap": PAGES,
    "eng/sprints/.mdspecmap": SPRINT,
    ...specs("eng", "specs/auth", "specs/billing/plans", "sprints/2026-W18"),
  },
  5: {
    "mdspec.yaml": BUCKET,
    "docs/.mdspecmap":
      "version: 1\nmappings:\n  - integration: s3\n    parent: alias:docs-archive\n    skip:\n      - DRAFT_*.md\n",
    ...specs("docs", "auth", "billing", "api/ratelimit", "DRAFT_pricing"),
  },
  6: {
    "mdspec.yaml": BUCKET,
    "handbook/.mdspecmap":
      "version: 1\nmappings:\n  - integration: s3\n    parent: alias:handbook-site\n    maintain_hierarchy: true\n",
    ...specs("handbook", "index", "engineering/onboarding", "engineering/oncall", "people/benefits"),
  },
};
