import type { Language } from "../languages.ts";
import type { Figure, Request } from "../protocol.ts";
import { installPage } from "./page/browser.ts";
import type { Element } from "./page/element.ts";
import { flatten } from "./page/flatten.ts";
import { useFonts } from "./page/fonts.ts";
import { Refused } from "./refused.ts";
import type { ReadResource } from "./resources.ts";
import { rewind } from "./seal.ts";

/** Turns a source into an SVG element, or throws {@link Refused}. */
type Engine = (text: string) => Element | Promise<Element>;

const ENGINES: Record<Language, () => Promise<Engine>> = {
  "mermaid": async () => (await import("./engines/mermaid.ts")).drawMermaid,
  "graphviz": async () => (await import("./engines/graphviz.ts")).drawGraphviz,
  "plantuml": async () => (await import("./engines/plantuml.ts")).drawPlantUml,
  "tex": async () => (await import("./engines/tex.ts")).drawFormula,
  "inline-tex": async () => (await import("./engines/tex.ts")).drawInlineFormula,
  "svg": async () => (await import("./engines/svg.ts")).drawSvg,
};

/** A source that may ask for the date is drawn on two days, and must come out the same. */
const MAY_NEED_DATE = /\b(gantt|today)\b|%(date|now)\b/i;
const DAYS = [Date.UTC(1980, 0, 15), Date.UTC(1981, 5, 20)];

/** Loads a language's library, and gives the work of turning the source into a figure. */
export async function drafting(request: Request, read: ReadResource): Promise<() => Promise<Figure>> {
  const clear = installPage();
  const engine = await ENGINES[request.language]();
  return () => draft(engine, request, read).finally(clear);
}

async function draft(engine: Engine, { text, fonts, leastWidth }: Request, read: ReadResource): Promise<Figure> {
  useFonts(read, fonts);
  rewind(DAYS[0]);
  const figure = flatten(await engine(text), leastWidth);
  if (MAY_NEED_DATE.test(text)) {
    rewind(DAYS[1]);
    if (flatten(await engine(text), leastWidth).svg !== figure.svg) {
      throw new Refused("unsupported", "it depends on the day on which it is drawn. Give it dates of its own");
    }
  }
  return figure;
}
