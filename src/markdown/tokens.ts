import markdownIt, { type Env, type MarkdownIt, type StateInline, type Token } from "markdown-it";
import footnotePlugin from "markdown-it-footnote";
import { bareUrl } from "./autolinks.ts";
import { MAX_DEPTH, tooDeep } from "./limits.ts";
import { inlineMath, mathBlock } from "./math.ts";
import { pipeTable } from "./pipe_table.ts";

/** A source split into block tokens, whose inline content is not yet parsed. */
export interface Tokens {
  source: string;
  blocks: Token[];
  env: Env & { firstLine: number; footnoteLabels: Set<string> };
}

/** A list takes two of markdown-it's levels. */
const MAX_LEVEL = 2 * MAX_DEPTH;
const FOOTNOTE_MARK = /\[\^([^\s[\]]+)\]/y;

let instance: MarkdownIt | undefined;

/** Gives a source plain line ends, and no byte order mark or NUL. */
export function normalize(source: string): string {
  return source.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n").replaceAll("\0", "\uFFFD");
}

/** Finds the blocks and the definitions of a normalized source. */
export function tokenizeBlocks(source: string, firstLine: number): Tokens {
  const tokens: Tokens = { source, blocks: [], env: { firstLine, footnoteLabels: new Set() } };
  parser().block.parse(source, parser(), tokens.env, tokens.blocks);
  for (const token of tokens.blocks) {
    if (token.type === "footnote_reference_open") tokens.env.footnoteLabels.add(footnoteLabel(token));
  }
  return tokens;
}

/** Parses one block's content. The `map` of a link, image or tag starts with its offset in `content`. */
export function tokenizeInlines(content: string, env: Tokens["env"]): Token[] {
  const tokens: Token[] = [];
  parser().inline.parse(content, parser(), env, tokens);
  return tokens;
}

/** The label of a footnote's definition, in the form that its marks have. */
export function footnoteLabel(definition: Token): string {
  return String(definition.meta?.label).toLowerCase();
}

/** The language that a fence's info string names. */
export function languageOf(info: string): string {
  return /[^\s,{}.:=][^\s,{}:=]*/.exec(parser().utils.unescapeAll(info))?.[0].toLowerCase() ?? "";
}

function parser(): MarkdownIt {
  return instance ??= createParser();
}

function createParser(): MarkdownIt {
  // At maxNesting markdown-it drops the rest in silence, so the depth rule below must come into play first.
  const md = markdownIt({ html: true, maxNesting: MAX_LEVEL + 4 }).use(footnotePlugin);
  // Addresses stay as written. Unsafe ones are refused later, where HTML links are too.
  md.normalizeLink = md.normalizeLinkText = (url) => url;
  md.validateLink = () => true;

  const [builtInTable] = md.block.ruler.getRules("");
  md.block.ruler.at("table", pipeTable(builtInTable), { alt: ["paragraph", "reference"] });
  md.block.ruler.after("fence", "math", mathBlock, { alt: ["paragraph", "reference", "blockquote", "list"] });
  md.block.ruler.before("table", "depth", (state, line) => {
    if (state.level > MAX_LEVEL) throw tooDeep(line + (state.env as Tokens["env"]).firstLine);
    return false;
  });

  md.inline.ruler.disable("footnote_inline");
  md.inline.ruler.at("footnote_ref", footnoteMark);
  md.inline.ruler.at("linkify", bareUrl);
  md.inline.ruler.after("escape", "math", inlineMath);
  md.inline.State = class extends md.inline.State {
    override push(...args: Parameters<StateInline["push"]>): Token {
      const token = super.push(...args);
      token.map = [this.pos, this.pos];
      return token;
    }
  };
  return md;
}

/** Unlike the plug-in's rule, this ignores letter case, works within a link's text and takes linear time. */
function footnoteMark(state: StateInline, silent: boolean): boolean {
  if (silent || state.src[state.pos] !== "[") return false;
  FOOTNOTE_MARK.lastIndex = state.pos;
  const label = FOOTNOTE_MARK.exec(state.src)?.[1].toLowerCase();
  if (label === undefined || !(state.env as Tokens["env"]).footnoteLabels.has(label)) return false;
  state.push("footnote_mark", "", 0).content = label;
  state.pos = FOOTNOTE_MARK.lastIndex;
  return true;
}
