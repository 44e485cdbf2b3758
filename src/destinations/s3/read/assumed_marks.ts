// Only a request for an object shows its mark, but a listing shows every ETag, which in most buckets is the content's
// MD5. An object that has its spec's bytes needs no write, so its mark matters only as a sign of who publishes here.
import { setImmediate } from "node:timers/promises";
import type { ExpectedObject, FoundPage } from "../../../contract/destination.ts";
import type { Mark } from "../../../contract/mark.ts";
import type { ListedObject } from "../api/client.ts";
import { md5 } from "../stamp.ts";

/** How many specs are hashed before a reply gets its turn. */
const SPECS_A_TURN = 16;

/** The ETags that objects would have with their specs' bytes. */
export class ExpectedEtags {
  readonly #etags = new Map<string, string | undefined>();

  constructor(readonly objects: ReadonlyMap<string, ExpectedObject>) {}

  of(id: string): string | undefined {
    if (!this.#etags.has(id)) {
      const bytes = this.objects.get(id)?.bytes();
      this.#etags.set(id, bytes && md5(bytes));
    }
    return this.#etags.get(id);
  }

  /** Works out those of `ids` for as long as a listing is awaited, and gives that listing. */
  async during<T>(listing: Promise<T>, ids: readonly string[]): Promise<T> {
    let isAwaited = true;
    listing.catch(() => {}).then(() => isAwaited = false);
    for (const [index, id] of ids.filter((id) => this.objects.has(id)).entries()) {
      if (index % SPECS_A_TURN === 0) await setImmediate();
      if (!isAwaited) break;
      this.of(id);
    }
    return await listing;
  }
}

/**
 * The marks to assume for the listed objects that have their specs' bytes. One or two of them are read as a sample,
 * and nothing is assumed unless those carry the very marks that are expected.
 */
export async function assumedMarks(
  listed: ReadonlyMap<string, ListedObject | undefined>,
  etags: ExpectedEtags,
  read: (id: string) => Promise<FoundPage | string>,
): Promise<Map<string, Mark>> {
  const expected = etags.objects;
  const equal = [...listed].flatMap(([id, object]) =>
    object && /^[\da-f]{32}$/.test(object.etag) && etags.of(id) === object.etag
      ? [{ id, modified: object.modified }]
      : []
  ).sort((a, b) => a.modified - b.modified).map(({ id }) => id);
  if (equal.length === 0) return new Map();

  // The newest shows who wrote last. The oldest shows whether objects from before mdspec are still unmarked, as after a
  // run that was stopped; where some objects differ, those are read and tell as much.
  const sample = new Set([equal.at(-1)!, ...equal.length === listed.size ? [equal[0]] : []]);
  const marks = await Promise.all([...sample].map(async (id) => {
    const page = await read(id);
    const mark = typeof page === "string" ? undefined : page.mark;
    return mark?.fingerprint === expected.get(id)!.mark().fingerprint ? mark : undefined;
  }));
  if (marks.includes(undefined)) return new Map();
  const { origin } = marks[0]!;
  return new Map(equal.filter((id) => !sample.has(id)).map((id) => [id, { ...expected.get(id)!.mark(), origin }]));
}
