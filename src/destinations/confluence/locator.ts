import { Buffer } from "node:buffer";

/** A place in Confluence as a user can name it. Only the site knows whether an id is a page's, folder's or space's. */
export type Locator =
  | { kind: "id"; id: string }
  | { kind: "space"; key: string }
  | { kind: "title"; key: string; title: string };

const SPACE_KEY = /^(?:\w+|~[^\s/]+)$/;

/** Reads an id, a space key, a pasted URL or the result of `formatLocator`; undefined if it is none of them. */
export function parseLocator(input: string): Locator | undefined {
  const text = input.trim();
  if (/^https?:\/\//i.test(text)) {
    try {
      return fromUrl(new URL(text));
    } catch {
      return undefined;
    }
  }
  if (/^\d+$/.test(text)) return { kind: "id", id: text };
  const [, key, title] = /^space:([^/]+)(?:\/(.+))?$/s.exec(text) ?? [text, text];
  return inSpace(key, title);
}

/** One spelling for each place: `123`, `space:KEY` or `space:KEY/Title`. */
export function formatLocator(locator: Locator): string {
  if (locator.kind === "id") return locator.id;
  return locator.kind === "space" ? `space:${locator.key}` : `space:${locator.key}/${locator.title}`;
}

function inSpace(key: string, title?: string | null): Locator | undefined {
  if (!SPACE_KEY.test(key)) return undefined;
  return title ? { kind: "title", key, title } : { kind: "space", key };
}

function fromUrl({ pathname, searchParams: query }: URL): Locator | undefined {
  const id = /\/spaces\/[^/]+\/(?:pages|folder)\/(?:edit(?:-v2)?\/)?(\d+)(?:\/|$)/.exec(pathname)?.[1] ??
    query.get("pageId") ?? query.get("draftId");
  if (id) return /^\d+$/.test(id) ? { kind: "id", id } : undefined;
  const spaceKey = query.get("spaceKey") ?? (pathname.endsWith("/viewspace.action") && query.get("key"));
  if (spaceKey) return inSpace(spaceKey, query.get("title"));
  const named = /\/display\/([^/]+)(?:\/([^/]+))?\/?$/.exec(pathname) ??
    /\/spaces\/([^/]+)(?:\/overview|\/pages)?\/?$/.exec(pathname);
  if (named) return inSpace(decodeURIComponent(named[1]), decodeURIComponent((named[2] ?? "").replaceAll("+", " ")));
  const code = /\/x\/([\w-]{1,11})\/?$/.exec(pathname)?.[1];
  return code ? { kind: "id", id: fromShortLink(code) } : undefined;
}

/** A short link is the id's little-endian bytes in base64, less the trailing zeros. */
function fromShortLink(code: string): string {
  const base64 = code.replaceAll("-", "/").replaceAll("_", "+").padEnd(11, "A");
  return Buffer.from(base64, "base64").readBigUInt64LE().toString();
}
