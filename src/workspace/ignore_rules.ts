import ignore, { type Ignore } from "ignore";

/** One ignore file, on top of those that it overrides. */
export class IgnoreRules {
  readonly #rules: Ignore;
  readonly #byDepth = new Map<number, Ignore>();

  /** `prefix` is the folder that the rules are relative to: "" or a path ending in "/". */
  constructor(
    text: string,
    private readonly prefix: string,
    private readonly ignoreCase: boolean,
    private readonly outer?: IgnoreRules,
  ) {
    this.#rules = ignore({ ignoreCase }).add(text.normalize("NFC"));
  }

  /** Whether the rules ignore this very entry, whatever they say of its parents. A folder's path ends in "/". */
  ignores(path: string): boolean {
    const local = path.slice(this.prefix.length);
    const { ignored, unignored } = this.#atDepth(local.slice(0, -1).split("/").length).test(local);
    return ignored || (!unignored && (this.outer?.ignores(path) ?? false));
  }

  // The library also judges a path's parents, which a deeper ignore file may have let back in. So let them all in.
  #atDepth(depth: number): Ignore {
    let rules = this.#byDepth.get(depth);
    if (!rules) {
      rules = ignore({ ignoreCase: this.ignoreCase, allowRelativePaths: true }).add(this.#rules);
      if (depth > 1) rules.add(Array.from({ length: depth - 1 }, (_, above) => `!/${"*/".repeat(above + 1)}`));
      this.#byDepth.set(depth, rules);
    }
    return rules;
  }
}
