// What every test server has in common. A server is a handler with state, so a test may call it with no socket.

export type Handler = (request: Request) => Promise<Response>;

export interface LoggedRequest {
  method: string;
  /** Path and query. */
  path: string;
  status: number;
  /** Whether the call changes state; a query sent by POST does not. */
  write: boolean;
}

export interface ServerOptions {
  /** The server's time in ms; rate windows and timestamps follow it. Default: the real time. */
  now?: () => number;
  /** Whether to enforce the service's rate limit. Default: false. */
  limits?: boolean;
  /** Whether to check requests against the vendor's schema when `MDSPEC_CONTRACTS` is set. Default: true. */
  schemas?: boolean;
}

export interface TestServer {
  handle: Handler;
  requests: LoggedRequest[];
  /** The variables that point mdspec at this server, given where it listens. */
  env(origin: string): Record<string, string>;
}

/** Serves a handler on a free loopback port. */
export function listen(handler: Handler, { latency = 0 } = {}) {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    const response = await handler(request);
    if (latency > 0) await new Promise((resolve) => setTimeout(resolve, latency));
    return response;
  });
  return {
    origin: `http://127.0.0.1:${server.addr.port}`,
    [Symbol.asyncDispose]: () => server.shutdown(),
  };
}

/** A `fetch` that reaches handlers by origin, with no socket. */
export function fetchFrom(handlers: Record<string, Handler>): typeof fetch {
  return (input, init) => {
    const request = new Request(input, init);
    if (request.signal.aborted) return Promise.reject(request.signal.reason);
    const handler = handlers[new URL(request.url).origin];
    return handler ? handler(request) : Promise.reject(new TypeError(`nothing listens at ${request.url}`));
  };
}
