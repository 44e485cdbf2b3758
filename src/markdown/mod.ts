export { firstHeading } from "./first_heading.ts";
export { classifyHref, findAnchor, type HrefTarget } from "./href.ts";
export { MarkdownLimitError, MAX_DEPTH } from "./limits.ts";
export { parseMarkdown, type ParseOptions } from "./parse.ts";
export { plainText } from "./plain_text.ts";
export type * from "./tree.ts";
export { withoutTitle } from "./without_title.ts";
