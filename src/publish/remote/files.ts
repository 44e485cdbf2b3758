// Tells a page's file from those that its spec shows or links to.
import { digest } from "../../base/digest.ts";
import type { Download } from "../../contract/reader.ts";
import { MAX_ASSET_BYTES } from "../../layout/assets.ts";
import type { Entry } from "../../layout/entry.ts";
import type { Linker } from "../../layout/links.ts";
import type { Repository } from "../../workspace/mod.ts";
import type { Asking } from "./edits.ts";

/** How many earlier states of a spec's files are compared. */
const MOST_STATES = 20;

/** The paths of the files that go with a spec, each with the address by which it names that file. */
export function fileAddresses(linker: Linker, entry: Entry): Map<string, string> {
  return new Map(entry.references.flatMap(({ kind, href }) => {
    const lead = kind === "image" ? linker.image(entry, href) : linker.link(entry, href);
    return lead.kind === "asset" ? [[lead.asset.path, href]] : [];
  }));
}

/** The one of these files that had just these bytes in some commit. */
export async function formerlyHeld(
  git: Repository | undefined,
  paths: readonly string[],
  bytes: Uint8Array,
): Promise<string | undefined> {
  const wanted = digest(bytes);
  let states = 0;
  for await (const contents of paths.length > 0 && git ? git.versionsOf(paths, { fetch: true }) : []) {
    for (const [path, each] of contents) if (each.length === bytes.length && digest(each) === wanted) return path;
    if (contents.size === 0 || ++states === MOST_STATES) break;
  }
}

/** Whether each of a page's files is one that the spec has. One that mdspec did not upload may be an earlier state. */
export async function holdsFiles({ state, git }: Asking, entry: Entry, files: readonly Download[]): Promise<boolean> {
  const paths = [...fileAddresses(state.linker, entry).keys()].filter((path) => state.goal.around.files.has(path));
  const present = new Set(paths.map((path) => digest(state.goal.around.files.read(path, MAX_ASSET_BYTES))));
  for (const file of files) {
    // What cannot be compared counts as an edit.
    const bytes = await file.bytes(MAX_ASSET_BYTES).catch(() => undefined);
    if (!bytes) return false;
    if (!present.has(digest(bytes)) && (file.hash || !await formerlyHeld(git, paths, bytes))) return false;
  }
  return true;
}
