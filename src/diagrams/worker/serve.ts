import { parentPort } from "node:worker_threads";
import { messageOf } from "../../base/diagnostic.ts";
import type { NotDrawn, Reply, Task } from "../protocol.ts";
import { Refused, unsupported } from "./refused.ts";
import type { ReadResource } from "./resources.ts";
import { seal } from "./seal.ts";

/** Answers the program's tasks for as long as the worker lives. It loads only the libraries that they need. */
export function serve(read: ReadResource): void {
  seal();
  const reply = (message: Reply): void => parentPort?.postMessage(message);
  parentPort?.on("message", async (task: Task) => {
    let work: () => Promise<Reply>;
    try {
      work = "svg" in task
        ? await (await import("./raster.ts")).painting(task, read)
        : await (await import("./draft.ts")).drafting(task, read);
    } catch (error) {
      return reply(new Refused("failure", `the drawing libraries did not load: ${messageOf(error)}`).refusal);
    }
    reply("started");
    reply(await work().catch(refusalFor));
  });
}

function refusalFor(error: unknown): NotDrawn {
  if (error instanceof Refused) return error.refusal;
  // After a trap or an overflow a library's state cannot be trusted, and a failure has the worker replaced.
  if (error instanceof WebAssembly.RuntimeError || error instanceof RangeError) {
    return new Refused("failure", `the drawing library crashed on it (${error.message})`).refusal;
  }
  return unsupported(`something in it (${messageOf(error)})`).refusal;
}
