/** The statuses whose replies have no body. */
export const BODILESS: ReadonlySet<number> = new Set([204, 205, 304]);

/** What a client shows in the TLS handshake, in PEM form. */
export interface ClientCertificate {
  cert: string;
  key: string;
}

/** The part of a `Response` that mdspec reads. Node takes 25 ms to load its own class, so a transport need not make one. */
export interface Incoming {
  status: number;
  statusText: string;
  /** Each name is in lower case. */
  headers: Iterable<[string, string]>;
  body: AsyncIterable<Uint8Array> | null;
}

/** The part of `fetch` that mdspec uses. A request that may change anything is sent at most once. */
export type Transport = (
  url: string,
  init: {
    method: string;
    headers: Record<string, string>;
    body?: Uint8Array<ArrayBuffer>;
    signal: AbortSignal;
    redirect: "manual";
    certificate?: ClientCertificate;
  },
) => Promise<Incoming>;
