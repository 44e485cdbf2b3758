export type { ClientOptions, HttpClient, RequestOptions } from "./client.ts";
export { type Clock, systemClock } from "./clock.ts";
export { HttpError, Interrupted, mayPass, ServiceDown, UnknownOutcome } from "./errors.ts";
export { Network, type NetworkOptions } from "./network.ts";
export type { Usage, Wait } from "./run_context.ts";
