import { backoff, believable, MINUTE, RETRIES } from "./backoff.ts";
import { Breaker } from "./breaker.ts";
import type { Budget } from "./budget.ts";
import { HttpError, Interrupted, UnknownOutcome } from "./errors.ts";
import { exchange, type Limits, type Outgoing, replayable, type Reply, textOf, toResponse } from "./exchange.ts";
import type { Failure } from "./failure.ts";
import { type Gateway, throughGateway } from "./gateway.ts";
import { type RateHeaders, readRateHeaders } from "./rate_headers.ts";
import type { Meter, RunContext } from "./run_context.ts";
import type { Silence } from "./silence.ts";

/** How to talk to one service. The first client of a budget sets its pace, concurrency and pre-flight. */
export interface ClientOptions {
  /** The name in messages and in the summary. */
  service: string;
  /** Host and token. Clients with the same key share one budget. */
  budgetKey: string;
  /** Text that must never be shown. */
  secrets?: readonly (string | undefined)[];
  /** Requests in any 60 s while no headers are known. Default: unpaced. */
  perMinute?: number;
  /** Most requests in flight. Default: 64. */
  concurrency?: number;
  /** For one attempt, including the reply's body. Default: 60 s. */
  timeoutMs?: number;
  /** Default: 256 MiB. */
  maxResponseBytes?: number;
  /** Whether the first request goes alone. Default: true. */
  preflight?: boolean;
  /** What a company's gateway before the service wants. */
  gateway?: Gateway;
  /** What to do if such a gateway may have redirected a request to its sign-in page. */
  gatewayCure?: string;
}

/** How to retry a request, and its limits. */
export interface SendOptions {
  /** Whether sending it twice is harmless. Default: true, except for POST and PATCH. */
  idempotent?: boolean;
  /** Asked about each 4xx and 5xx: true resends, whatever the method; false returns it; undefined leaves the default. */
  retry?: (reply: Reply, bodyText: string) => boolean | undefined;
  /** In place of the client's time-out, for a large upload. */
  timeoutMs?: number;
  /** In place of the client's limit, for a download. */
  maxResponseBytes?: number;
}

/** The options of `fetch`, and how to retry. */
export interface RequestOptions extends RequestInit, SendOptions {}

/** `throttled` and `harmless` may be resent whatever the method; `doubtful` may have taken effect. */
type Verdict = "final" | "throttled" | "harmless" | "doubtful";

const IDEMPOTENT = new Set(["GET", "HEAD", "PUT", "DELETE", "OPTIONS"]);
const REDIRECTS = new Set([301, 302, 303, 307, 308]);
const MOST_REDIRECTS = 5;
const EXCERPT_LENGTH = 300;

/** Sends one service's requests within its budget, with retries. Made by `Network.client`. */
export class HttpClient {
  readonly #limits: Limits;
  readonly #breaker: Breaker;

  constructor(
    private readonly run: RunContext,
    private readonly meter: Meter,
    private readonly budget: Budget,
    private readonly silence: Silence,
    private readonly options: ClientOptions,
  ) {
    const { timeoutMs = MINUTE, maxResponseBytes = 256 * 2 ** 20 } = options;
    this.#limits = { timeoutMs, maxResponseBytes };
    this.#breaker = new Breaker(run.clock);
  }

  /**
   * Like `fetch`, and already bound. Gives a buffered response, also for a 4xx and for a 5xx that outlasts the retries.
   * Throws `UnknownOutcome`, `ServiceDown`, another `HttpError`, or `Interrupted`.
   */
  readonly fetch = async (input: string | URL | Request, init: RequestOptions = {}): Promise<Response> => {
    let request = await replayable(input, init).catch((error: Error) => {
      throw this.#malformed(error.message);
    });
    for (let hops = 0;; hops++) {
      const reply = await this.send(request, init);
      const next = init.redirect === "manual" ? undefined : this.#redirect(request, reply);
      if (!next) return toResponse(reply, request.url);
      if (hops === MOST_REDIRECTS) {
        throw new HttpError(this.#describe(request, `too many redirects.${this.#signInHint()}`));
      }
      request = next;
    }
  };

  /** Runs `send`. When its outcome is unknown, waits, and runs it again only if `find` shows that it left nothing. */
  async once<T>(send: () => Promise<T>, find: () => Promise<T | undefined>): Promise<T> {
    for (let retry = 0;; retry++) {
      try {
        return await send();
      } catch (error) {
        if (!(error instanceof UnknownOutcome)) throw error;
        const asked = error.response && readRateHeaders(error.response.headers, this.run.clock.now()).retryAfter;
        await this.#backOff(retry, asked, "checking whether a write took effect");
        const found = await find();
        if (found !== undefined) return found;
        if (retry === RETRIES) throw error;
        this.meter.usage.retries++;
      }
    }
  }

  /** What `fetch` does for each request, without the web's classes and following no redirect. */
  async send(request: Outgoing, init: SendOptions): Promise<Reply> {
    const [unfit] = Object.entries(request.headers).find(([, value]) => /[^\t -~\x80-\xff]/.test(value)) ?? [];
    if (unfit) {
      throw this.#malformed(`its header ${unfit} has a character that no header can hold. Check the credentials.`);
    }
    let successesThen: number | undefined;
    for (let retry = 0;; retry++) {
      const { result, verdict, rate } = await this.#attempt(request, init, retry);
      request.signal?.throwIfAborted();
      const repeatable = init.idempotent ?? IDEMPOTENT.has(request.method);
      if (!repeatable && (verdict === "doubtful" || result.kind === "oversized")) {
        throw new UnknownOutcome(
          `${this.#describe(request, this.#detail(result))}. It may or may not have taken effect.`,
          result.kind === "reply" ? toResponse(result, request.url) : undefined,
        );
      }
      if (verdict === "final") {
        if (result.kind !== "reply") throw new HttpError(this.#describe(request, result.cause));
        this.#breaker.succeeded();
        return result;
      }
      successesThen ??= this.#breaker.successes;
      if (retry === RETRIES) {
        const message = this.#describe(request, this.#detail(result));
        this.#breaker.failed(successesThen, message);
        if (result.kind === "reply") return result;
        // Node does not report the TLS alert with which a gateway asks for a certificate.
        const isShutOut = result.kind === "lost" && this.#breaker.successes === 0 && request.url.protocol === "https:";
        const hint = isShutOut && this.options.gatewayCure ? ` ${this.options.gatewayCure}` : "";
        throw new HttpError(`${message}, after ${RETRIES} retries. Check the address and the network.${hint}`);
      }
      if (verdict !== "throttled") await this.#backOff(retry, rate.retryAfter, summary(result), request.signal);
    }
  }

  async #attempt(
    request: Outgoing,
    init: SendOptions,
    retry: number,
  ): Promise<{ result: Reply | Failure; verdict: Verdict; rate: RateHeaders }> {
    const { run, budget, meter: { usage } } = this;
    this.#checkUp();
    const ticket = await budget.acquire(request.signal);
    let sent = false;
    let rate: RateHeaders = {};
    let refusal: { retry: number; reason: string } | undefined;
    try {
      this.#checkUp();
      request.signal?.throwIfAborted();
      usage.requests++;
      if (retry > 0) usage.retries++;
      const maxResponseBytes = init.maxResponseBytes ?? this.#limits.maxResponseBytes;
      const result = await this.silence.watch(
        init.timeoutMs ?? this.#limits.timeoutMs,
        (cause) => this.#describe(request, cause),
        (timeoutMs) => exchange(run, throughGateway(request, this.options.gateway), { timeoutMs, maxResponseBytes }),
      );
      const now = run.clock.now();
      sent = result.kind !== "unsent" && result.kind !== "refused";
      if (result.kind === "reply") rate = readRateHeaders(result.headers, now);
      run.onRequest?.(`${this.#describe(request, summary(result))} (${Math.round(now - ticket.sentAt)} ms)`);
      const verdict = judge(result, init.retry);
      if (verdict === "throttled") refusal = { retry, reason: `asked to slow down (${summary(result)})` };
      return { result, verdict, rate };
    } finally {
      if (sent) budget.settle(ticket, rate, refusal);
      else budget.refund(ticket);
    }
  }

  #checkUp(): void {
    this.#breaker.check();
    this.silence.check();
  }

  async #backOff(retry: number, asked: number | undefined, reason: string, cancel?: AbortSignal): Promise<void> {
    const { clock, random, signal: interrupt } = this.run;
    if (interrupt?.aborted) throw new Interrupted();
    this.silence.check();
    const ms = Math.max(backoff(retry, random), believable(asked ?? 0));
    const endWait = this.meter.beginWait(ms, this.run.redact(reason));
    try {
      await clock.sleep(ms, AbortSignal.any([interrupt, cancel].filter((signal) => signal !== undefined)));
    } catch (error) {
      throw interrupt?.aborted ? new Interrupted() : error;
    } finally {
      endWait();
    }
  }

  #redirect(request: Outgoing, { status, headers }: Reply): Outgoing | undefined {
    const location = REDIRECTS.has(status) ? headers.get("location") : undefined;
    if (location === undefined || !URL.canParse(location, request.url.href)) return undefined;
    const url = new URL(location, request.url);
    if (url.origin !== request.url.origin) {
      const cause = `redirected to ${url.origin}, where credentials are not sent. ` +
        "If the service has moved there, change its URL in the environment." + this.#signInHint();
      // A 303 says that the write was carried out.
      const failure = status === 303 && !IDEMPOTENT.has(request.method) ? UnknownOutcome : HttpError;
      throw new failure(this.#describe(request, cause));
    }
    if (status >= 307 || request.method === "GET" || request.method === "HEAD") return { ...request, url };
    // Browsers turn a write into a GET here, and its 200 (a log-in page, say) would pass for success.
    if (status !== 303) return undefined;
    const kept = Object.entries(request.headers).filter(([name]) => !name.startsWith("content-"));
    return { url, method: "GET", headers: Object.fromEntries(kept), signal: request.signal };
  }

  #malformed(cause: string): HttpError {
    return new HttpError(this.run.redact(`${this.meter.usage.service}: cannot make the request: ${cause}`));
  }

  #signInHint(): string {
    return this.options.gatewayCure ? ` That may be a sign-in page. ${this.options.gatewayCure}` : "";
  }

  #describe({ method, url }: Outgoing, cause: string): string {
    return this.run.redact(`${this.meter.usage.service} (${url.host}): ${method} ${url.pathname}: ${cause}`);
  }

  /** The cause with the service's own words, redacted before they are cut so that no half of a secret is left. */
  #detail(result: Reply | Failure): string {
    if (result.kind !== "reply") return result.cause;
    const words = this.run.redact(textOf(result)).slice(0, EXCERPT_LENGTH).replace(/[\s\p{Cc}]+/gu, " ");
    return `${summary(result)} ${words}`.trim();
  }
}

function summary(result: Reply | Failure): string {
  return result.kind === "reply" ? `HTTP ${result.status}` : result.cause;
}

function judge(result: Reply | Failure, retry: SendOptions["retry"]): Verdict {
  if (result.kind !== "reply") {
    return result.kind === "unsent" ? "harmless" : result.kind === "lost" ? "doubtful" : "final";
  }
  const { status } = result;
  if (status < 400) return "final";
  const text = textOf(result);
  const wanted = retry?.(result, text);
  if (wanted === false) return "final";
  if (status === 429 || status === 529) return "throttled";
  if (status === 503 && text.includes("<Code>SlowDown</Code>")) return "throttled";
  if (wanted) return "harmless";
  return status >= 500 ? "doubtful" : "final";
}
