// A module of its own, so that the bundle loads the package only for a map that has a pattern.
import micromatch from "micromatch";

/** A test for one pattern, in which a wildcard matches a leading dot too. */
export function matcherOf(pattern: string): (path: string) => boolean {
  return micromatch.matcher(pattern, { dot: true });
}
