// Looks at files that need not exist.
import { readFileSync, realpathSync, type Stats, statSync } from "node:fs";
import { dirname } from "node:path";

/** What is at a location, through symlinks; undefined when nothing can be reached. */
export function statOf(location: string): Stats | undefined {
  try {
    return statSync(location, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** A regular file's text without its BOM; undefined when there is none to read. */
export function textOf(location: string): string | undefined {
  try {
    return statOf(location)?.isFile() ? new TextDecoder().decode(readFileSync(location)) : undefined;
  } catch {
    return undefined;
  }
}

/** A location with its symlinks resolved; undefined when it leads nowhere. */
export function realOf(location: string): string | undefined {
  try {
    return realpathSync.native(location);
  } catch {
    return undefined;
  }
}

/** A directory and those above it, nearest first. */
export function ancestorsOf(directory: string): string[] {
  const ancestors = [directory];
  for (let at = directory; dirname(at) !== at; at = dirname(at)) ancestors.push(dirname(at));
  return ancestors;
}
