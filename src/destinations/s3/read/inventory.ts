import pLimit from "p-limit";
import { groupBy } from "../../../base/group_by.ts";
import type { FoundPage, Page, Survey } from "../../../contract/destination.ts";
import { keyFault } from "../../object_key.ts";
import { idOf, type ObjectAddress, placeOf } from "../address.ts";
import { CONCURRENCY, type ListedObject, type ObjectClient, type Unread } from "../api/client.ts";
import { refusalOf } from "../api/refusal.ts";
import { isIntact, markOf } from "../stamp.ts";
import { assumedMarks, ExpectedEtags } from "./assumed_marks.ts";

/** Ids at which there may be an object, each with what a listing said of it, if one showed it. */
type Candidates = Map<string, ListedObject | undefined>;

/** A page of a listing takes about as long as this many HEADs sent at once. */
const KEYS_A_PAGE = 50;

/** The error for an object that S3 will not show. */
export function unreadable(place: ObjectAddress): Error {
  return new Error(
    `S3 does not let ${idOf(place)} be read. Allow s3:GetObject on arn:aws:s3:::${place.bucket}/*, and ` +
      "s3:ListBucket on the bucket, without which a deleted object looks forbidden too.",
  );
}

/** Finds out what a bucket holds, and remembers which keys were free. */
export class Inventory {
  readonly #free = new Set<string>();
  /** The ids in each container that was listed whole. */
  readonly #listed = new Map<string, Candidates>();

  constructor(private readonly client: ObjectClient) {}

  /** Whether a survey of this run saw nothing at an id. */
  sawFree(id: string, container: string): boolean {
    return this.#free.has(id) || id.startsWith(container) && this.#listed.get(container)?.has(id) === false;
  }

  /** As `Destination.survey`. */
  async survey(container: string, survey: Survey): Promise<Page[]> {
    const { project, known, objectIds, sought = [], expected = new Map(), onUnlisted } = survey;
    const etags = new ExpectedEtags(expected);
    const listing = objectIds ? this.#among(objectIds) : this.#within(container, known, sought);
    const candidates = await etags.during(listing, sought);
    if (!objectIds && !this.#listed.has(container)) {
      onUnlisted?.(`${container} may not be listed. Allow s3:ListBucket.`);
    }
    const reads = new Map<string, Promise<FoundPage | Unread>>();
    const read = (id: string): Promise<FoundPage | Unread> =>
      reads.get(id) ?? reads.set(id, this.read(id, container)).get(id)!;
    const assumed = await assumedMarks(candidates, etags, read);
    const toRead = [...candidates].filter(([id]) => !assumed.has(id));
    const pages = await pLimit(CONCURRENCY).map(toRead, async ([id, listed]) => {
      const page = known.get(id) ?? await read(id);
      if (page === "denied" && listed) throw unreadable(placeOf(id));
      if (typeof page !== "string") return page.mark?.project === project ? [{ ...page, mark: page.mark }] : [];
      this.#free.add(id);
      return [];
    });
    return [...pages.flat(), ...[...assumed].map(([id, mark]) => ({ ...this.pageAt(id, container), mark }))];
  }

  /** Every markdown object in a container, whoever's it is. */
  async everything(container: string): Promise<FoundPage[]> {
    const ids = await this.#within(container, new Map());
    if (!this.#listed.has(container)) throw unreadable(placeOf(container));
    const pages = await pLimit(CONCURRENCY).map(ids.keys(), (id) => this.read(id, container));
    return pages.filter((page) => typeof page !== "string");
  }

  /** An object as a page. One that a person has changed has no revision, and its mark vouches for nothing. */
  async read(id: string, container: string): Promise<FoundPage | Unread> {
    const place = placeOf(id);
    let object = await this.client.head(place);
    // With some kinds of encryption the ETag is no digest, and only the content can tell.
    if (typeof object !== "string" && markOf(object) && !isIntact(object)) object = await this.client.get(place);
    if (typeof object === "string") return object;
    const mark = markOf(object);
    const page = this.pageAt(id, container);
    if (isIntact(object)) return { ...page, mark, revision: object.etag };
    return { ...page, mark: mark && { ...mark, fingerprint: "" } };
  }

  /** What is known of a page from its id alone. */
  pageAt(id: string, container: string): FoundPage {
    return { id, container, url: this.client.urlOf(placeOf(id)), title: id.slice(id.lastIndexOf("/") + 1) };
  }

  /** Those of `ids` that may exist. */
  async #among(ids: string[]): Promise<Candidates> {
    const candidates: Candidates = new Map();
    for (const [bucket, places] of groupBy(ids.map((id) => placeOf(id)), ({ bucket }) => bucket)) {
      const start = { bucket, key: commonStart(places.map(({ key }) => key)) };
      const { seen, complete } = await this.#list(start, Math.ceil(places.length / KEYS_A_PAGE));
      for (const id of places.map(idOf)) {
        if (seen.has(id) || !complete) candidates.set(id, seen.get(id));
        else this.#free.add(id);
      }
    }
    return candidates;
  }

  /** The objects in a container that may be specs. Without ListBucket, only the known and the sought ones can be had. */
  async #within(
    container: string,
    known: Survey["known"],
    sought: readonly string[] = [],
  ): Promise<Candidates> {
    const { seen, complete } = await this.#list(placeOf(container), Infinity);
    if (complete) this.#listed.set(container, seen);
    const ids = complete
      ? [...seen.keys()].filter((id) => known.has(id) || /\.md$/i.test(id) && !keyFault(placeOf(id).key))
      : [...[...known.keys()].filter((id) => id.startsWith(container)), ...sought];
    return new Map(ids.map((id) => [id, complete ? seen.get(id) : undefined]));
  }

  async #list(start: ObjectAddress, mostPages: number): Promise<{ seen: Candidates; complete: boolean }> {
    const seen: Candidates = new Map();
    try {
      for (let pages = 0, next: string | undefined; pages < mostPages; pages++) {
        const listing = await this.client.list(start, { next });
        for (const object of listing.objects) seen.set(idOf({ ...start, key: object.key }), object);
        next = listing.next;
        if (next === undefined) return { seen, complete: true };
      }
    } catch (error) {
      if (refusalOf(error) !== "denied") throw error;
    }
    return { seen, complete: false };
  }
}

function commonStart(keys: string[]): string {
  let start = keys[0];
  for (const key of keys) while (!key.startsWith(start)) start = start.slice(0, -1);
  // Half of a character cannot be sent.
  return start.replace(/\p{Cs}$/u, "");
}
