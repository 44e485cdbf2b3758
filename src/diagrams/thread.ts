// The process's two workers: one lays a diagram out while the other paints the one before it.
import process from "node:process";
import { clearInterval, clearTimeout, setInterval, setTimeout } from "node:timers";
import type { Worker } from "node:worker_threads";
import { messageOf } from "../base/diagnostic.ts";
import { LIMITS } from "./limits.ts";
import { startWorker } from "./payload.ts";
import type { Drawing, Figure, NotDrawn, Reply, Request, Sent, Task } from "./protocol.ts";

/** From source, loading includes the download. */
const LOADING_SECONDS = 600;
const MEMORY_WATCH_MS = 50;
const OUT_OF_MEMORY = `it needs over the limit of ${LIMITS.megabytes} MB of memory. Split it`;

/** When a sound worker is ended to save memory, in bytes. Tests, whose process is far larger, raise these. */
export const MEMORY = {
  /** The libraries never give memory back, so a worker is replaced once the process has grown by this much with it. */
  worker: 150 * 2 ** 20,
  /** A new worker takes seconds to warm up, so none is replaced while the process is smaller than this. */
  harmless: 370 * 2 ** 20,
  /** A process that was this large without a worker cannot afford to keep an idle one, nor to have a second. */
  large: 160 * 2 ** 20,
};
const IDLE_MS = 500;

type Result = Exclude<Reply, "started">;

let running = 0;
/** The process's size when it last had no worker. */
let bytesAlone = 0;

/** A worker that does one task at a time, and is replaced whenever one hangs or crashes it. */
class Thread {
  #worker?: Worker;
  #bytesBefore = 0;
  #idle?: ReturnType<typeof setTimeout>;
  #queue: Promise<unknown> = Promise.resolve();

  /** Never rejects. */
  run(request: Request, seconds: number): Promise<Figure | NotDrawn>;
  run(figure: Figure, seconds: number): Promise<Sent | NotDrawn>;
  run(task: Task, seconds: number): Promise<Result> {
    const result = this.#queue.then(() => this.#runNow(task, seconds));
    this.#queue = result;
    return result;
  }

  async #runNow(task: Task, seconds: number): Promise<Result> {
    clearTimeout(this.#idle);
    let worker: Worker;
    try {
      worker = this.#worker ??= this.#watched(await startWorker());
    } catch (error) {
      return notLoaded(messageOf(error));
    }
    worker.ref();
    const result = await exchange(worker, task, seconds);
    // An idle worker does not keep the process alive.
    worker.unref();
    const failed = "cause" in result && result.cause === "failure";
    if (failed || process.memoryUsage.rss() > Math.max(this.#bytesBefore + MEMORY.worker, MEMORY.harmless)) {
      await this.#end(worker);
    } else if (bytesAlone > MEMORY.large) this.#idle = setTimeout(() => this.#end(worker), IDLE_MS).unref();
    return result;
  }

  #watched(worker: Worker): Worker {
    this.#bytesBefore = process.memoryUsage.rss();
    if (running++ === 0) bytesAlone = this.#bytesBefore;
    return worker.on("error", () => this.#end(worker)).on("exit", () => this.#end(worker));
  }

  /** Ends a worker, and waits a moment for its memory. On Deno, one that has crashed may never report its end. */
  async #end(worker: Worker): Promise<void> {
    if (this.#worker !== worker) return;
    this.#worker = undefined;
    running--;
    let timer: ReturnType<typeof setTimeout> | undefined;
    await Promise.race([worker.terminate(), new Promise((resolve) => timer = setTimeout(resolve, 2000))]);
    clearTimeout(timer);
  }
}

const drafter = new Thread();
const painter = new Thread();
const drawings = { begun: 0, ended: 0 };

/** Draws a source. Each worker has `seconds` for its part. Never rejects. */
export async function drawInWorkers(request: Request, seconds: number): Promise<Drawing> {
  const endedBefore = drawings.ended;
  drawings.begun++;
  let drawing = await draw(request, seconds, painter);
  // Memory is measured for the whole process, so it may be another diagram that took it.
  const hadCompany = drawings.begun - endedBefore > 1;
  if (hadCompany && "cause" in drawing && drawing.reason === OUT_OF_MEMORY) {
    drawing = await draw(request, seconds, drafter);
  }
  drawings.ended++;
  return drawing;
}

async function draw(request: Request, seconds: number, second: Thread): Promise<Drawing> {
  const figure = await drafter.run(request, seconds);
  const painted = "svg" in figure ? await (bytesAlone > MEMORY.large ? drafter : second).run(figure, seconds) : figure;
  return "png" in painted ? { ...painted, png: new Uint8Array(painted.png) } : painted;
}

function exchange(worker: Worker, task: Task, seconds: number): Promise<Result> {
  return new Promise((resolve) => {
    let deadline = setTimeout(() => end(notLoaded("it took too long")), LOADING_SECONDS * 1000);
    let watch: ReturnType<typeof setInterval> | undefined;
    const fail = (reason: string): void => end({ cause: "failure", reason });
    const onExit = (): void => fail("the drawing library crashed on it");
    const onError = (error: Error): void => {
      if (watch === undefined) end(notLoaded(error.message));
      else fail(/memory/i.test(error.message) ? OUT_OF_MEMORY : `the drawing library crashed on it (${error.message})`);
    };
    const onMessage = (reply: Reply): void => {
      if (reply !== "started") return end(reply);
      clearTimeout(deadline);
      deadline = setTimeout(() => fail(`it was not drawn within the limit of ${seconds} s. Split it`), seconds * 1000);
      const ceiling = process.memoryUsage.rss() + LIMITS.megabytes * 2 ** 20;
      watch = setInterval(() => process.memoryUsage.rss() > ceiling && fail(OUT_OF_MEMORY), MEMORY_WATCH_MS);
    };
    function end(result: Result): void {
      clearTimeout(deadline);
      clearInterval(watch);
      worker.off("message", onMessage).off("error", onError).off("exit", onExit);
      resolve(result);
    }
    worker.on("message", onMessage).on("error", onError).on("exit", onExit).postMessage(task);
  });
}

function notLoaded(why: string): NotDrawn {
  return { cause: "failure", reason: `the drawing libraries did not load: ${why.split("\n")[0]}` };
}
