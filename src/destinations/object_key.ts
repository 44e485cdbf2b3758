// Keys, as a bucket and a folder share them.
import { Buffer } from "node:buffer";

/** A key or prefix, with its bucket if the text named one. */
export interface Address {
  bucket?: string;
  key: string;
}

const MAX_KEY_BYTES = 1024;
const AWS_HOST = /^(?:(.+)\.)?s3(?:[.-][a-z0-9-]+){0,3}\.amazonaws\.com(?:\.cn)?$/;
const CONSOLE_HOST = /(?:^|\.)console\.(?:aws\.amazon\.com|amazonaws\.cn|amazonaws-us-gov\.com)$/;

/** Reads a bare key, `s3://bucket/key`, an ARN, or a URL from S3 or its console. A URL's host is never contacted. */
export function readAddress(text: string, usualBucket?: string): Address {
  const named = /^(?:s3:\/\/|arn:aws[a-z-]*:s3:::)([^/]*)\/?(.*)$/is.exec(text);
  if (named) return { bucket: named[1], key: named[2] };
  if (!/^[a-z][a-z0-9+.-]+:\/\//i.test(text)) return { key: text };
  const address = /^https?:/i.test(text) && URL.canParse(text) ? readUrl(new URL(text), usualBucket) : undefined;
  if (!address?.bucket) throw new Error("this URL names no S3 bucket. Write it as s3://bucket/prefix.");
  return address;
}

function readUrl({ hostname, port, pathname, searchParams }: URL, usualBucket?: string): Address | undefined {
  let path: string;
  try {
    // S3 writes a space as a plus in the URLs that it shows.
    path = decodeURIComponent(pathname.slice(1).replaceAll("+", " "));
  } catch {
    return undefined;
  }
  const [first, ...rest] = path.split("/");
  if (CONSOLE_HOST.test(hostname)) {
    const showsBucket = first === "s3" && ["buckets", "object"].includes(rest[0]);
    return showsBucket ? { bucket: rest[1], key: searchParams.get("prefix") ?? rest.slice(2).join("/") } : undefined;
  }
  const aws = AWS_HOST.exec(hostname);
  if (aws?.[1]) return { bucket: aws[1], key: path };
  if (aws || port || first === usualBucket) return { bucket: first, key: rest.join("/") };
  return usualBucket && hostname.startsWith(`${usualBucket}.`) ? { bucket: usualBucket, key: path } : undefined;
}

/** A prefix in its one spelling: empty, or ending in `/`. Throws if no key could start with it. */
export function prefixOf(text: string): string {
  const names = text.split("/").filter((name) => name !== "" && name !== ".");
  return names.length === 0 ? "" : `${checkedKey(names.join("/"), "prefix")}/`;
}

/** The key itself. Throws if it is not a plain path, which a URL or a file system would read as another. */
export function checkedKey(key: string, noun = "key"): string {
  const fault = keyFault(key);
  if (fault) throw new Error(`the ${noun} ${JSON.stringify(key.slice(0, 200))} ${fault}`);
  return key;
}

/** What is wrong with a key, and the cure. */
export function keyFault(key: string): string | undefined {
  const names = key.split("/");
  if (Buffer.byteLength(key) > MAX_KEY_BYTES) return `is longer than ${MAX_KEY_BYTES} bytes. Shorten it.`;
  if (/[\p{Cc}\p{Cs}]/u.test(key)) return "holds a control character. Remove it.";
  if (key.includes("\\")) return 'holds a backslash. Separate folders with "/".';
  if (names.at(-1) === "") return 'names no file. End it with a name, as in "docs/a.md".';
  if (names[0] === "") return 'is an absolute path. Leave out the first "/".';
  if (names.some((name) => /^\.{0,2}$/.test(name))) return 'holds "..", "." or "//". Write the path without them.';
  return undefined;
}
