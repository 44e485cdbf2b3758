import { posix } from "node:path";
import { segmentsOf } from "../../../base/paths.ts";
import {
  FileError,
  type Files,
  type FolderLink,
  foldersOf,
  isWatched,
  missingFile,
  outsideFile,
  oversizeFile,
} from "../../files.ts";
import type { Entry } from "./entry.ts";

const MAX_LINKS = 40;

/** How a snapshot gets at its contents. */
export interface Blobs<E> {
  /** Undefined when the content is not to be had. */
  size(entry: E): number | undefined;
  content(entry: E): Uint8Array | undefined;
  preload?(entries: E[]): void;
}

/** A commit or the index as {@link Files}, with symlinks followed inside it as they would be on disk. */
export class Snapshot<E extends Entry> implements Files {
  readonly paths: string[] = [];
  readonly warnings: string[] = [];
  readonly #symlinks = new Map<string, E>();
  #folders?: Set<string>;

  constructor(
    private readonly entries: ReadonlyMap<string, E>,
    private readonly blobs: Blobs<E>,
    listed: (path: string) => boolean,
  ) {
    entries.forEach((entry, path) => entry.kind === "symlink" && this.#symlinks.set(path, entry));
    blobs.preload?.([...this.#symlinks].filter(([path]) => listed(path)).map(([, entry]) => entry));
    for (const path of [...entries.keys()].filter(listed)) {
      const found = this.#symlinks.has(path) ? this.entryAt(path) : undefined;
      if (found instanceof FileError) this.warnings.push(found.message);
      else this.paths.push(path);
    }
    this.paths.sort();
  }

  /** A link that leads outside may lead to a file or a folder. Only a name with no extension is taken for a folder's. */
  get folderLinks(): FolderLink[] {
    return [...this.#symlinks.keys()].filter((path) => isWatched(`${path}/`))
      .map((path) => ({ path, target: this.#follow(path) }))
      .filter(({ path, target }) => target === undefined ? !posix.basename(path).includes(".") : this.isFolder(path));
  }

  has(path: string): boolean {
    return this.#fileAt(path) !== undefined;
  }

  isFolder(path: string): boolean {
    const real = this.#follow(path);
    return real !== undefined && (this.#folders ??= foldersOf(this.entries.keys())).has(real);
  }

  namesIn(folder: string): string[] {
    const real = this.#follow(folder);
    if (real === undefined) return [];
    const prefix = real && `${real}/`;
    return [...this.entries.keys()]
      .filter((path) => path.startsWith(prefix) && !path.includes("/", prefix.length) && this.has(path))
      .map((path) => path.slice(prefix.length))
      .sort();
  }

  filesBelow(folder: string): string[] {
    const prefix = folder && `${folder}/`;
    return [...this.entries.keys()].filter((path) => path.startsWith(prefix));
  }

  realPath(path: string): string {
    return this.has(path) && this.#follow(path) || path;
  }

  standing(): "tracked" {
    return "tracked";
  }

  read(path: string, maxBytes: number): Uint8Array {
    const entry = this.entryAt(path);
    if (entry instanceof FileError) throw entry;
    const size = this.blobs.size(entry);
    if (size !== undefined && size > maxBytes) throw oversizeFile(path, size, maxBytes);
    const content = size === undefined ? undefined : this.blobs.content(entry);
    if (!content) throw new FileError(path, "unreadable", "git cannot supply its content. Use a full clone.");
    return new Uint8Array(content);
  }

  preload(paths: readonly string[]): void {
    this.blobs.preload?.(paths.flatMap((path) => this.#fileAt(path) ?? []));
  }

  /** The file that a path leads to, or the reason that there is none. */
  entryAt(path: string): E | FileError {
    return this.#fileAt(path) ?? (this.#follow(path) === undefined ? outsideFile(path) : missingFile(path));
  }

  #fileAt(path: string): E | undefined {
    const real = this.#follow(path);
    const entry = real === undefined ? undefined : this.entries.get(real);
    return entry?.kind === "file" ? entry : undefined;
  }

  /** The path without symlinks, or up to one that cannot be followed; undefined when it leads outside. */
  #follow(path: string, links = 0): string | undefined {
    const segments = segmentsOf(path);
    if (!segments) return undefined;
    let real = "";
    for (const [at, name] of segments.entries()) {
      real += real ? `/${name}` : name;
      const entry = this.entries.get(real);
      if (entry?.kind !== "symlink") continue;
      const content = links < MAX_LINKS && this.blobs.content(entry);
      if (!content) break;
      const target = new TextDecoder().decode(content);
      if (target.startsWith("/")) return undefined;
      return this.#follow([posix.dirname(real), target, ...segments.slice(at + 1)].join("/"), links + 1);
    }
    return real;
  }
}

/** Blobs that were all read beforehand. */
export function loadedBlobs(contents: ReadonlyMap<string, Uint8Array>): Blobs<Entry> {
  return { size: ({ oid }) => contents.get(oid)?.length, content: ({ oid }) => contents.get(oid) };
}
