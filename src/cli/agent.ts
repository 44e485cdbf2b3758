import type { Network } from "../http/mod.ts";
import type { Effects } from "../sync/run.ts";
import type { Invocation } from "./command.ts";
import type { Opened } from "./repository.ts";

/** Applies agent templates for one run. */
export function agentRunner(_invocation: Invocation, _opened: Opened, _network: Network): Effects["runAgent"] {
  return ({ template }) =>
    template.extracts
      ? Promise.resolve({ fields: {} })
      : Promise.reject(new Error(`the template "${template.name}" needs a model, and none is set. Set "agent: none".`));
}
