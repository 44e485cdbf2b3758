/** A request that got no usable reply. The message names service, host and cause, and holds no secret. */
export class HttpError extends Error {
  override name = "HttpError";
}

/** A request that is unsafe to repeat may or may not have taken effect. Look for its result before sending it again. */
export class UnknownOutcome extends HttpError {
  override name = "UnknownOutcome";

  /** `response` is the 5xx reply, if there was one: it may say what was saved. */
  constructor(message: string, readonly response?: Response) {
    super(message);
  }
}

/** The request was not sent, because those before it all spent their retries. */
export class ServiceDown extends HttpError {
  override name = "ServiceDown";
}

/** The run was interrupted, and the request would have had to wait. */
export class Interrupted extends Error {
  override name = "Interrupted";

  constructor() {
    super("interrupted while waiting to send a request");
  }
}

/**
 * Whether a later run may be spared an error: no reply came, or the service was busy or broken. A reply that outlasts
 * the retries becomes an error of the service's own, which holds its `status`.
 */
export function mayPass(error: unknown): boolean {
  if (error instanceof HttpError || error instanceof Interrupted) return true;
  if (!(error instanceof Error)) return false;
  const status = "status" in error ? Number(error.status) : 0;
  return status >= 500 || [408, 409, 429].includes(status) || mayPass(error.cause);
}
