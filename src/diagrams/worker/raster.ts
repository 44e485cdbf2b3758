import { initWasm, Resvg } from "@resvg/resvg-wasm";
import { embeddedFault } from "../image_limits.ts";
import { LIMITS, pictureFault } from "../limits.ts";
import type { Figure, Sent } from "../protocol.ts";
import { Refused } from "./refused.ts";
import type { ReadResource } from "./resources.ts";

let loaded: Promise<void> | undefined;

/** Loads the rasteriser, and gives the work of painting a figure. */
export async function painting(figure: Figure, read: ReadResource): Promise<() => Promise<Sent>> {
  await (loaded ??= initWasm(new Uint8Array(read("rasteriser"))));
  return () => Promise.resolve(figure).then(rasterise);
}

/** Paints a figure at two pixels for each of its own, or fewer where the limits demand it. */
function rasterise({ svg, width, height }: Figure): Sent {
  const fits = (density: number, pixels: number): boolean =>
    width * height * density ** 2 <= pixels && Math.max(width, height) * density <= LIMITS.pixelsASide;
  const density = [2, 1.5].find((each) => fits(each, LIMITS.densePixels)) ?? 1;
  const fault = pictureFault(width, height) ?? embeddedFault(svg);
  if (fault) throw new Refused("size", `${fault}. Split it`);
  const painter = new Resvg(svg, { fitTo: { mode: "zoom", value: density } });
  try {
    const image = painter.render();
    // The runtime's zlib would be quicker, but its bytes differ between runtimes, and `pull` knows a picture by them.
    const png = new Uint8Array(image.asPng()).buffer;
    image.free();
    return { png, width, height };
  } finally {
    painter.free();
  }
}
