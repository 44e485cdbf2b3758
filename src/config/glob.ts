import { matcherOf } from "./micromatch.ts";

export type Matcher = (path: string) => string | undefined;

const MAX_WILDCARDS = 12;

/** Why a pattern is refused, if it is. */
export function globFault(pattern: string): string | undefined {
  // Matching backtracks once for each wildcard, so a pattern full of them would never finish.
  if ((pattern.match(/\*+/g)?.length ?? 0) <= MAX_WILDCARDS && !/[+*]\([^)]*[+*]/.test(pattern)) return undefined;
  return `the pattern "${pattern}" has more than ${MAX_WILDCARDS} wildcards, or repeats a repeat. Simplify it.`;
}

/**
 * Gives the pattern that matches a path, if any. A pattern that starts with `!` takes back earlier matches, one that
 * ends in `/` means all below that folder, and `.md` matches in any letter case.
 * With `byName`, a pattern may also match the file's name alone.
 */
export function globMatcher(patterns: readonly string[], { byName = false } = {}): Matcher {
  const rules = patterns.map((pattern) => {
    const negated = pattern.startsWith("!") && !pattern.startsWith("!(");
    const glob = pattern.slice(negated ? 1 : 0).normalize("NFC").replace(/\\(?=[\w*])/g, "/");
    const body = lowerExtension(glob.replace(/^\.?\//, "").replace(/\/$/, "/**")) || "**";
    return { pattern, negated, byName: byName && !glob.includes("/"), test: matcherOf(body) };
  });
  return (path) => {
    const whole = lowerExtension(path);
    const name = whole.slice(whole.lastIndexOf("/") + 1);
    const rule = rules.findLast(({ test, byName }) => test(whole) || byName && test(name));
    if (rule) return rule.negated ? undefined : rule.pattern;
    return rules[0]?.negated ? rules[0].pattern : undefined;
  };
}

function lowerExtension(path: string): string {
  return path.replace(/\.md$/i, ".md");
}
