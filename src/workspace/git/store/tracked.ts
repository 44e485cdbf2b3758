import { type Checkout, submoduleAt } from "../checkout.ts";
import { type IndexEntry, readIndex } from "./index_file.ts";

/** A tracked file or symlink, and the repository that tracks it. */
export interface Tracked extends IndexEntry {
  checkout: Checkout;
  /** From the top of the outermost repository. */
  path: string;
}

/** The index, with each submodule that is checked out replaced by its own. */
export function trackedFiles(checkout: Checkout, prefix = "", into = new Map<string, Tracked>()): Map<string, Tracked> {
  readIndex(checkout).forEach((entry, path) => {
    if (entry.kind !== "submodule") into.set(prefix + path, Object.assign(entry, { checkout, path: prefix + path }));
    else {
      const submodule = submoduleAt(checkout, path);
      if (submodule) trackedFiles(submodule, `${prefix}${path}/`, into);
    }
  });
  return into;
}
