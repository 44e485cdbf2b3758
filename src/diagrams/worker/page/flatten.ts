// Rewrites an SVG as shapes with plain attributes: no style sheet, text, HTML or reference to anything outside it.
import type { Figure } from "../../protocol.ts";
import { empty, outside, unsupported } from "../refused.ts";
import { type Box, type Element, tagOf } from "./element.ts";
import { outlinesOf } from "./fonts.ts";
import { inkOfRuns, lengthOf, transformed, union } from "./geometry.ts";
import { layOutHtml } from "./html_text.ts";
import { PAINTING, pixels, type Style, styleOf } from "./style.ts";
import { layOutText, type Run } from "./svg_text.ts";

type Attributes = Record<string, string | number | undefined>;

const TAGS = byLowerCase(
  "svg g defs symbol use marker clipPath mask pattern linearGradient radialGradient stop rect circle ellipse line " +
    "polygon polyline path image filter feGaussianBlur feColorMatrix feOffset feBlend feDropShadow feFlood " +
    "feComposite feMerge feMergeNode",
);
const GEOMETRY = byLowerCase(
  "id x y width height x1 y1 x2 y2 cx cy r rx ry fx fy d points transform viewBox preserveAspectRatio refX refY " +
    "markerWidth markerHeight markerUnits orient offset gradientUnits gradientTransform patternUnits " +
    "spreadMethod patternContentUnits maskContentUnits primitiveUnits k1 k2 k3 k4 " +
    "patternTransform clipPathUnits maskUnits filterUnits in in2 result stdDeviation dx dy type values mode operator",
);
const REVERSED = "-reversed";

function byLowerCase(names: string): ReadonlyMap<string, string> {
  return new Map(names.split(" ").map((name) => [name.toLowerCase(), name]));
}

/** Flattens an SVG element onto white. Throws if that would lose anything of it. */
export function flatten(root: Element, leastWidth = 0): Figure {
  const [width, height] = [lengthOf(root, "width"), lengthOf(root, "height")];
  const stated = root.getAttribute("viewBox")?.trim().split(/[\s,]+/).map(Number) ?? [0, 0, width, height];
  const view: Box = { x: stated[0], y: stated[1], width: stated[2], height: stated[3] };
  if (!(view.width > 0 && view.height > 0)) throw empty();
  const scale = width > 0 ? width / view.width : 1;

  const style = styleOf(root);
  const flattener = new Flattener(root, view);
  const { markup, words } = flattener.children(root, style);
  // A library may misjudge its own bounds, as with a long title, and no word may be cut off.
  const shown = union([view, words]) as Box;
  const size = { width: Math.ceil(shown.width * scale - 0.01), height: Math.ceil(shown.height * scale - 0.01) };
  const frame = { x: shown.x, y: shown.y, width: size.width / scale, height: size.height / scale };
  const colour = style.own["background-color"];
  const paper = ["white", ...colour ? [colour] : []].map((fill) => tag("rect", { ...frame, fill })).join("");
  const whole = { ...size, width: Math.max(size.width, leastWidth) };
  const viewBox = Object.values({ ...frame, width: whole.width / scale }).join(" ");
  const content = paper + tag("g", paintingOf(style), markup);
  return { svg: tag("svg", { xmlns: "http://www.w3.org/2000/svg", ...whole, viewBox }, content), ...whole };
}

/** Markup, and the box around the words in it. */
interface Flat {
  markup: string;
  words?: Box;
}

class Flattener {
  /** The markers that are to be turned round at a line's start, which the rasteriser cannot do. */
  readonly #reversing: Set<string | null>;

  constructor(root: Element, private readonly view: Box) {
    const markers = root.querySelectorAll('marker[orient="auto-start-reverse"]');
    this.#reversing = new Set(markers.map((marker) => marker.getAttribute("id")));
  }

  children(parent: Element, style: Style): Flat {
    const parts = parent.children.map((child) => this.#element(child, styleOf(child, style)));
    return { markup: parts.map(({ markup }) => markup).join(""), words: union(parts.map(({ words }) => words)) };
  }

  #element(element: Element, style: Style): Flat {
    if (style.own.display === "none") return { markup: "" };
    const name = tagOf(element);
    const attributes = { ...geometryOf(element, style), ...paintingOf(style) };
    const group = ({ markup, words }: Flat, transform = attributes.transform): Flat => ({
      markup: markup && tag("g", { ...paintingOf(style), id: attributes.id, transform }, markup),
      words: words && transformed(words, String(transform)),
    });
    if (name === "g" || name === "a") return group(this.children(element, style));
    if (name === "switch") return group(this.#element(element.children[0], styleOf(element.children[0], style)));
    if (name === "text") return group(painted(layOutText(element, this.view), "fill"));
    if (name === "foreignobject") {
      const origin = `translate(${lengthOf(element, "x")} ${lengthOf(element, "y")})`;
      return group(label(element), `${attributes.transform ?? ""} ${origin}`);
    }

    const known = TAGS.get(name);
    if (!known) throw unsupported(`the element <${name}>`);
    attributes.href = referenceOf(element);
    const start = /#([^)]*)\)/.exec(String(attributes["marker-start"]))?.[1];
    if (start && this.#reversing.has(start)) attributes["marker-start"] = `url(#${start}${REVERSED})`;
    const { markup } = this.children(element, style);
    if (attributes.orient !== "auto-start-reverse") return { markup: tag(known, attributes, markup) };
    const turned = tag("g", { transform: `rotate(180 ${attributes.refX ?? 0} ${attributes.refY ?? 0})` }, markup);
    const twin = { ...attributes, id: `${attributes.id}${REVERSED}`, orient: "auto", overflow: "visible" };
    return { markup: tag(known, { ...attributes, orient: "auto" }, markup) + tag(known, twin, turned) };
  }
}

function geometryOf(element: Element, { own }: Style): Attributes {
  const attributes: Attributes = {};
  for (const name of element.getAttributeNames()) {
    const known = GEOMETRY.get(name.toLowerCase());
    if (known) attributes[known] = element.getAttribute(name) || undefined;
  }
  for (const name of ["r", "rx", "ry"]) if (pixels(own[name]) >= 0) attributes[name] = pixels(own[name]);
  const transform = own.transform?.replace(/(?<=\d)(px|deg)/g, "") ?? attributes.transform;
  const origin = own["transform-origin"] ?? element.getAttribute("transform-origin");
  if (!transform || !origin) return { ...attributes, transform };
  const [x, y] = origin.trim().split(/\s+/).map((each) => pixels(each));
  if (Number.isNaN(x + y) || own["transform-box"]) throw unsupported(`"transform-origin: ${origin}"`);
  return { ...attributes, transform: `translate(${x} ${y}) ${transform} translate(${-x} ${-y})` };
}

function paintingOf({ own }: Style): Attributes {
  // The rasteriser reads this one from a style alone.
  const style = own["mix-blend-mode"] && `mix-blend-mode:${own["mix-blend-mode"]}`;
  return { ...Object.fromEntries(PAINTING.map((name) => [name, own[name]?.replace(/["']/g, "")])), style };
}

function referenceOf(element: Element): string | undefined {
  const href = element.getAttribute("href") ?? element.getAttribute("xlink:href") ?? undefined;
  if (href === undefined || /^(#|data:image\/(png|jpeg|gif);base64,)/.test(href)) return href;
  throw outside("an image");
}

function label(frame: Element): Flat {
  const room = { width: lengthOf(frame, "width"), height: lengthOf(frame, "height") };
  const labels = frame.children.map((child) => layOutHtml(child, room));
  const { markup, words } = painted(labels.flatMap(({ runs }) => runs), "color");
  const behind = labels.flatMap(({ backgrounds }) => backgrounds)
    .map(({ colour, ...box }) => tag("rect", { ...box, fill: colour, "fill-opacity": 1, stroke: "none" }));
  return { markup: behind.join("") + markup, words };
}

/** SVG text takes its colour from `fill`, and HTML from `color`. */
function painted(runs: Run[], property: "fill" | "color"): Flat {
  const markup = runs.map(({ text, style: { all, face }, x, y, width, squeeze }) => {
    const fill = all[property] ?? "black";
    const base = property === "fill"
      ? { fill, stroke: all.stroke, "stroke-width": all["stroke-width"], "fill-rule": "nonzero" }
      : { fill, stroke: "none", "fill-opacity": 1, "fill-rule": "nonzero" };
    const shapes = outlinesOf(text, face, x, y, squeeze)
      .map(({ path: d, colour, thickening }) => {
        const thick = thickening && { stroke: fill, "stroke-width": thickening, "stroke-dasharray": "none" };
        return tag("path", { d, ...base, ...thick, ...colour && { fill: colour, stroke: "none" } });
      });
    for (const [line, rise] of [["underline", -0.08], ["line-through", 0.3], ["overline", 0.9]] as const) {
      const box = { x, y: y - rise * face.size, width, height: face.size / 15 };
      if (all["text-decoration"]?.includes(line)) shapes.push(tag("rect", { ...box, fill, stroke: "none" }));
    }
    return shapes.join("");
  }).join("");
  return { markup, words: inkOfRuns(runs) };
}

function tag(name: string, attributes: Attributes, content = ""): string {
  const written = Object.entries(attributes).filter(([, value]) => value !== undefined).map(([key, value]) =>
    ` ${key}="${String(value).replace(/[&<"]|\p{Cc}/gu, (each) => each < " " ? " " : `&#${each.charCodeAt(0)};`)}"`
  );
  return `<${name}${written.join("")}>${content}</${name}>`;
}
