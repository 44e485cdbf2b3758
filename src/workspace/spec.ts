import { digest } from "../sync/mark.ts";
import { decode, type Decoded } from "./decode.ts";
import { type Split, splitFrontmatter } from "./frontmatter.ts";
import type { Files } from "./mod.ts";

/** The largest spec. */
export const MAX_SPEC_BYTES = 10 * 1024 * 1024;

export interface SpecText extends Split {
  /** Digest of the body, the same whatever the encoding and line ends. */
  hash: string;
  warning?: Decoded["warning"];
}

/** Reads and decodes a spec. Throws, with the line where there is one. */
export function readSpec(files: Pick<Files, "read">, path: string): SpecText {
  const { text, warning } = decode(files.read(path, MAX_SPEC_BYTES));
  const split = splitFrontmatter(text);
  const { body } = split;
  return { ...split, hash: digest(body.includes("\r") ? body.replace(/\r\n?/g, "\n") : body), warning };
}
