import { planOffline } from "../../sync/publish.ts";
import type { Command } from "../command.ts";
import { readLocalProject } from "../ledger.ts";
import { printReport } from "../report.ts";
import { openRepository } from "../repository.ts";
import { runOptions, SELECTION_FLAGS, sourcesOf } from "../selection.ts";

export const command: Command = {
  operands: "",
  description:
    "Shows what publish would do, from the files and the local ledger. It needs no credentials and no network.\n" +
    'A page that the ledger does not know shows as "create", though publish looks for it first.',
  flags: SELECTION_FLAGS,
  examples: [
    ["mdspec plan", "Everything that is due"],
    ["mdspec plan --base origin/main", "What this branch would publish"],
    ["mdspec plan --json", "The same, for a script"],
  ],
  async run(invocation) {
    const opened = openRepository(invocation);
    const options = runOptions(invocation, opened);
    const project = await readLocalProject(invocation, opened);
    const items = await planOffline(sourcesOf(invocation, opened, project), options);
    return printReport(invocation.output, { items, tense: "planned" }, invocation.args.has("json"));
  },
};
