import { readFileSync, statSync } from "node:fs";
import { UsageError } from "../base/diagnostic.ts";
import { digest } from "../base/digest.ts";
import { RENDERERS, type Source } from "./languages.ts";
import { LIMITS } from "./limits.ts";
import type { Drawing, Request } from "./protocol.ts";

export interface StudioOptions {
  /** The paths of further font files. */
  fonts?: readonly string[];
  /** Gives the folder that keeps pictures between runs. Default: they are kept for this run only. */
  cache?: () => string;
  /** The time limit for one diagram. Default: that of {@link LIMITS}. */
  seconds?: number;
}

/** A drawing, with a name that stands for its source, its renderer and any further fonts that it needed. */
export type Named = Drawing & { name: string };

/** Draws each source once. It loads nothing until it is asked to draw. */
export class Studio {
  /** What is being drawn, and what the cache folder does not hold. */
  readonly #held = new Map<string, Promise<Drawing>>();
  #fonts?: { files: ArrayBuffer[]; digest: string };

  constructor(private readonly options: StudioOptions = {}) {
    for (const path of options.fonts ?? []) {
      if (!statSync(path, { throwIfNoEntry: false })?.isFile()) {
        throw new UsageError(
          `MDSPEC_FONTS names ${path}, which is no file. Give the path of a .ttf, .otf or .ttc file.`,
        );
      }
    }
  }

  /** Stands for the content of the further fonts, if there are any. */
  get fontsDigest(): string | undefined {
    return this.#furtherFonts()?.digest;
  }

  /** The picture of a source, or why there is none. */
  async draw(source: Source): Promise<Named> {
    const { language, text, leastWidth = "" } = source;
    const name = digest(`${RENDERERS[language]} ${leastWidth}\n${text}`);
    // An image has a limit of its own, which it has met when it is read.
    if (language !== "svg" && text.length > LIMITS.characters) {
      const reason = `it has ${text.length} characters, over the limit of ${LIMITS.characters}. Split it`;
      return { name, cause: "size", reason };
    }
    // The built-in fonts are tried first, so that what they suffice for has one name on every machine.
    const plain = await this.#once(name, { ...source, fonts: [] });
    const fonts = "cause" in plain && plain.cause === "glyph" ? this.#furtherFonts() : undefined;
    return fonts ? await this.#once(digest(name + fonts.digest), { ...source, fonts: fonts.files }) : plain;
  }

  async #once(name: string, request: Request): Promise<Named> {
    const drawing = this.#held.get(name) ?? this.#obtain(name, request);
    this.#held.set(name, drawing);
    return { ...await drawing, name };
  }

  async #obtain(name: string, request: Request): Promise<Drawing> {
    const { cache, seconds = LIMITS.seconds } = this.options;
    const { keepDrawing, keptDrawing } = await import("./cache.ts");
    const kept = cache && keptDrawing(cache, name);
    const drawing = kept ?? await (await import("./thread.ts")).drawInWorkers(request, seconds);
    const lasting = !("cause" in drawing) || drawing.cause !== "failure";
    if (kept || lasting && cache && keepDrawing(cache, name, drawing)) this.#held.delete(name);
    return drawing;
  }

  #furtherFonts(): { files: ArrayBuffer[]; digest: string } | undefined {
    if (this.#fonts || !this.options.fonts?.length) return this.#fonts;
    const files = this.options.fonts.map(readFont);
    return this.#fonts = { files: files.map(({ buffer }) => buffer), digest: digest(files.map(digest).join()) };
  }
}

function readFont(path: string): Uint8Array<ArrayBuffer> {
  try {
    return new Uint8Array(readFileSync(path));
  } catch (cause) {
    throw new UsageError(`MDSPEC_FONTS names ${path}, which cannot be read. Check its permissions.`, { cause });
  }
}
