import definitions from "markdown-it-emoji/lib/data/full.mjs";

// The plug-in's own rule takes quadratic time, and finds emoji in `a::b::c` and `10:100:5`.
const CODES = /(?<![\p{L}\p{N}:])(?::[a-z0-9_+-]{1,60}:){1,100}(?![\p{L}\p{N}:])/gu;
const EMOJI: Record<string, string> = definitions;

/** Replaces codes such as `:rocket:`. Unknown codes and emoticons stay. */
export function replaceEmoji(text: string): string {
  if (!text.includes(":")) return text;
  return text.replace(
    CODES,
    (codes) => codes.replace(/:([^:]+):/g, (code, name: string) => Object.hasOwn(EMOJI, name) ? EMOJI[name] : code),
  );
}
