// The library reads the index only asynchronously, and not version 4.
import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { statOf } from "../../probe.ts";
import type { Checkout } from "../checkout.ts";
import { gitRecords } from "../run.ts";
import { type Entry, hashOf, kindOfMode } from "./entry.ts";

/** A tracked path. */
export interface IndexEntry extends Entry {
  /** Announced by `git add -N`, with no content staged. */
  intentToAdd: boolean;
  /** Left out of a sparse checkout. */
  sparse: boolean;
  /** The file's size and time when git last found it equal to `oid`. */
  seen?: { size: number; mtimeMs: number };
}

/** The index by NFC path. Of a conflict's sides, the first is kept. */
export function readIndex(checkout: Checkout): Map<string, IndexEntry> {
  if (!statOf(checkout.indexFile)) return new Map();
  try {
    return parseIndex(readFileSync(checkout.indexFile), hashOf(checkout).bytes) ?? askGit(checkout);
  } catch (error) {
    if (error instanceof RangeError) return askGit(checkout);
    throw error;
  }
}

/** Undefined for an index that is split, sparse or of an unknown version. */
function parseIndex(data: Buffer, oidBytes: number): Map<string, IndexEntry> | undefined {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  const version = view.getUint32(4);
  if (data.toString("latin1", 0, 4) !== "DIRC" || version < 2 || version > 4) return undefined;
  const entries = new Map<string, IndexEntry>();
  // Slices of two strings cost far less than decoding each name and id by itself.
  const [bytes, hex] = [data.toString("latin1"), data.toString("hex")];
  let name = "";
  let at = 12;
  for (let left = view.getUint32(8); left > 0; left--) {
    const start = at;
    const flags = view.getUint16(start + 40 + oidBytes);
    const extended = flags & 0x4000 ? view.getUint16(start + 42 + oidBytes) : 0;
    at += 42 + oidBytes + (flags & 0x4000 ? 2 : 0);
    let dropped = 0;
    if (version === 4) {
      // A name is stored as the number of bytes to drop from the one before, then its own ending.
      dropped = data[at] & 0x7f;
      while (data[at++] & 0x80) dropped = ((dropped + 1) << 7) | (data[at] & 0x7f);
    }
    const end = bytes.indexOf("\0", at);
    if (end < 0) return undefined;
    name = (version === 4 ? name.slice(0, name.length - dropped) : "") + bytes.slice(at, end);
    const path = /[\x80-\xff]/.test(name) ? Buffer.from(name, "latin1").toString().normalize("NFC") : name;
    at = version === 4 ? end + 1 : start + ((end - start + 8) & ~7);
    if (entries.has(path)) continue;
    entries.set(path, {
      oid: hex.slice(2 * (start + 40), 2 * (start + 40 + oidBytes)),
      kind: kindOfMode(view.getUint32(start + 24)),
      intentToAdd: (extended & 0x2000) !== 0,
      sparse: (extended & 0x4000) !== 0,
      seen: {
        size: view.getUint32(start + 36),
        mtimeMs: view.getUint32(start + 8) * 1000 + Math.floor(view.getUint32(start + 12) / 1e6),
      },
    });
  }
  // An extension named in lower case changes what the entries mean.
  for (; at < data.length - oidBytes; at += 8 + view.getUint32(at + 4)) if (data[at] > 0x5a) return undefined;
  return entries;
}

function askGit(checkout: Checkout): Map<string, IndexEntry> {
  const records = gitRecords(checkout, ["ls-files", "--stage", "-t", "-z"]);
  const announced = new Set(gitRecords(checkout, ["diff-files", "--diff-filter=A", "--name-only", "-z"]));
  const entries = new Map<string, IndexEntry>();
  for (const record of records) {
    const [tag, mode, oid] = record.split(" ", 3);
    const path = record.slice(record.indexOf("\t") + 1);
    const kind = kindOfMode(parseInt(mode, 8));
    if (!entries.has(path)) entries.set(path, { oid, kind, intentToAdd: announced.has(path), sparse: tag === "S" });
  }
  return entries;
}
