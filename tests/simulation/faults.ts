// What networks and runners do to a publish.
import type { Handler } from "../servers/server.ts";
import type { Dice } from "./dice.ts";

/** Fails a share of the requests: 429, 5xx, or a write whose reply is lost. */
export function unreliable(serve: Handler, dice: Dice, rate: () => number): Handler {
  return async (request) => {
    if (!dice.chance(rate())) return serve(request);
    const fault = dice.pick(["429", "5xx", "5xx after the write", "reply lost", "request lost"]);
    if (fault === "429") return new Response(null, { status: 429, headers: { "retry-after": "2" } });
    if (fault === "5xx after the write" || fault === "reply lost") await (await serve(request)).arrayBuffer();
    if (fault.endsWith("lost")) throw new TypeError("connection reset by peer");
    return new Response("Upstream failure", { status: dice.pick([500, 502, 503, 504]) });
  };
}

/** Ends a run at a request as a kill would: nothing more reaches any server. */
export class Kill {
  readonly #controller = new AbortController();
  readonly signal = this.#controller.signal;

  /** `afterWrite`: the last request still arrives. `onKill` is called at that instant. */
  constructor(private countdown: number, private readonly afterWrite: boolean, private readonly onKill: () => void) {}

  readonly intercept = async (request: Request, serve: Handler): Promise<Response> => {
    if (this.countdown-- > 0) return serve(request);
    if (!this.signal.aborted) {
      this.onKill();
      this.#controller.abort(new Error("killed"));
      if (this.afterWrite) await serve(request);
    }
    throw new TypeError("connection reset by peer");
  };
}
