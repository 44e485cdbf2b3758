import { Disk } from "../../disk.ts";
import { FileError, isListed, isWatched } from "../../files.ts";
import type { Checkout } from "../checkout.ts";
import type { Staged } from "../repository.ts";
import { gitRecords } from "../run.ts";
import { catFile, sizeOfObject } from "./cat_file.ts";
import { blobOid } from "./entry.ts";
import { type Blobs, Snapshot } from "./snapshot.ts";
import { type Tracked, trackedFiles } from "./tracked.ts";

/** More files than this are read sooner by one git process. */
const FEW = 50;

/** A file of this size is read sooner than git is asked for its size. */
const SMALL_BYTES = 256 * 1024;

/** The index as files. It needs the git program, which a hook always has, and which starts faster than the library. */
export function readStaged(checkout: Checkout): Staged {
  const diff = ["diff", "--cached", "--name-only", "-z", "--no-renames", "--no-ext-diff", "--ignore-submodules=none"];
  const changed = new Set(gitRecords(checkout, diff));
  const entries = trackedFiles(checkout);
  for (const entry of entries.values()) {
    const { path } = entry;
    if (entry.intentToAdd) entries.delete(path);
    else if (entry.checkout !== checkout && isWatched(path) && isBelowAny(path, changed)) changed.add(path);
  }
  return { files: new Snapshot(entries, lazyBlobs(new Disk(checkout.root, checkout.gitDir)), isListed), changed };
}

function isBelowAny(path: string, folders: ReadonlySet<string>): boolean {
  return [...path.matchAll(/\//g)].some(({ index }) => folders.has(path.slice(0, index)));
}

/** A staged file's content, if the working tree has just that, which spares starting git. */
function fromDisk(disk: Disk, { checkout, path, oid, seen }: Tracked): Uint8Array | undefined {
  try {
    const content = seen && disk.read(path, seen.size);
    return content && blobOid(checkout, content) === oid ? content : undefined;
  } catch (error) {
    if (error instanceof FileError) return undefined;
    throw error;
  }
}

function lazyBlobs(disk: Disk): Blobs<Tracked> {
  const contents = new Map<string, Uint8Array>();
  function preload(entries: Tracked[]): void {
    for (const entry of entries.length <= FEW ? entries : []) {
      const content = contents.get(entry.oid) ?? fromDisk(disk, entry);
      if (content) contents.set(entry.oid, content);
    }
    const unread = entries.filter(({ oid }) => !contents.has(oid));
    for (const checkout of new Set(unread.map((entry) => entry.checkout))) {
      const oids = unread.filter((entry) => entry.checkout === checkout).map(({ oid }) => oid);
      for (const [oid, content] of catFile(checkout, oids)) contents.set(oid, content);
    }
  }
  return {
    preload,
    size(entry) {
      const content = contents.get(entry.oid) ??
        ((entry.seen?.size ?? Infinity) <= SMALL_BYTES ? fromDisk(disk, entry) : undefined);
      if (content) contents.set(entry.oid, content);
      return content?.length ?? sizeOfObject(entry.checkout, entry.oid);
    },
    content(entry) {
      preload([entry]);
      return contents.get(entry.oid);
    },
  };
}
