// ListObjectsV2.
import { Buffer } from "node:buffer";
import { elements, S3Error, xmlResponse } from "./protocol.ts";

export interface ListedObject {
  key: string;
  etag: string;
  size: number;
  modified: Date;
}

export function listObjects(bucket: string, objects: ListedObject[], query: URLSearchParams): Response {
  const invalid = (name: string) => new S3Error(400, "InvalidArgument", `Invalid ${name}`);
  const [prefix, delimiter] = [query.get("prefix") ?? "", query.get("delimiter")];
  const [token, encoding] = [query.get("continuation-token"), query.get("encoding-type")];
  const maxKeys = Number(query.get("max-keys") ?? 1000);
  if (!Number.isInteger(maxKeys) || maxKeys < 0) throw invalid("max-keys");
  if (encoding !== null && encoding !== "url") throw invalid("encoding-type");
  if (token !== null && !/^1\+([\da-f]{2})+=$/.test(token)) throw invalid("continuation-token");

  // Keys are in the order of their UTF-8 bytes, which their hex spelling keeps.
  const rank = (name: string) => Buffer.from(name).toString("hex");
  const after = token?.slice(2, -1) ?? rank(query.get("start-after") ?? "");
  const entries = new Map<string, ListedObject | string>();
  for (const object of objects.filter(({ key }) => key.startsWith(prefix))) {
    const cut = delimiter ? object.key.indexOf(delimiter, prefix.length) : -1;
    const folder = cut < 0 ? undefined : object.key.slice(0, cut) + delimiter;
    entries.set(rank(folder ?? object.key), folder ?? object);
  }
  const ranks = [...entries.keys()].filter((rank) => rank > after).sort();
  const page = ranks.slice(0, Math.min(maxKeys, 1000));
  const truncated = page.length > 0 && page.length < ranks.length;

  const encode = (text: string) =>
    encoding ? encodeURIComponent(text).replaceAll("%2F", "/").replaceAll("%20", "+") : text;
  const rows = page.map((rank) => entries.get(rank)!).map((entry) => {
    if (typeof entry === "string") return `<CommonPrefixes>${elements({ Prefix: encode(entry) })}</CommonPrefixes>`;
    const { key, etag, size, modified } = entry;
    const fields = { Key: encode(key), LastModified: modified.toISOString(), ETag: etag, Size: size };
    return `<Contents>${elements(fields)}</Contents>`;
  });
  const head = elements({
    Name: bucket,
    Prefix: encode(prefix),
    Delimiter: delimiter && encode(delimiter),
    EncodingType: encoding,
    MaxKeys: maxKeys,
    KeyCount: page.length,
    IsTruncated: truncated,
    ContinuationToken: token,
    NextContinuationToken: truncated ? `1+${page.at(-1)}=` : null,
  });
  return xmlResponse("ListBucketResult", head + rows.join(""));
}
