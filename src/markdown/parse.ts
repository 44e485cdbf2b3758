import { readBlocks } from "./block_reader.ts";
import { normalize, tokenizeBlocks } from "./tokens.ts";
import type { Document } from "./tree.ts";

/** Options of `parseMarkdown`. */
export interface ParseOptions {
  /** The file's line on which the source starts, for a spec whose frontmatter was cut off. Default: 1. */
  firstLine?: number;
}

/**
 * Parses GitHub's markdown, with its everyday HTML, into a tree.
 *
 * @throws {MarkdownLimitError} If the source is past one of the limits in limits.ts.
 */
export function parseMarkdown(source: string, { firstLine = 1 }: ParseOptions = {}): Document {
  return readBlocks(tokenizeBlocks(normalize(source), firstLine)).finish();
}
