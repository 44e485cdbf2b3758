// Real Mermaid diagrams: the memory that publishing them takes, and the time beside a browser's.
import assert from "node:assert/strict";
import { CHROMIUM, openChromium } from "../../tests/diagrams/chromium.ts";
import { fence, realDiagrams } from "../../tests/diagrams/samples.ts";
import { createDirectory } from "../../tests/repository.ts";
import { atMost, type Bench, duration, medians, MOST_MB, type Row, serve, weighed } from "./measure.ts";
import { PLACES } from "./places.ts";

export async function* drawing({ program }: Bench): AsyncIterable<Row> {
  const diagrams = realDiagrams();
  assert.ok(diagrams.length > 0, "set MDSPEC_SHARED to a folder with diagrams in corpus/mermaid/*.mmd.");
  assert.ok(CHROMIUM, "install Debian's chromium.");
  const { server, map } = PLACES["Confluence Cloud"]();
  await using served = serve(server);
  const specs = diagrams.map(({ name, text }) => [`${name}.md`, fence("mermaid", text.trimEnd())]);
  const files = { ...Object.fromEntries(specs), ".mdspecmap": map };
  // Each run has a folder of its own, and so no picture in its cache.
  const run = async (...args: string[]): ReturnType<typeof weighed> => {
    using folder = createDirectory(files);
    const result = await weighed([program, ...args], { cwd: folder.root, env: served.env });
    assert.equal(result.code, 0, result.stderr);
    assert.doesNotMatch(result.stdout + result.stderr, /shown as code/);
    return result;
  };
  const inChromium = async (): Promise<number> => {
    const start = performance.now();
    await using browser = await openChromium();
    for (const { text } of diagrams) assert.ok(await browser.draw(text));
    return performance.now() - start;
  };
  let { mb } = await run("publish");
  const [ours, theirs] = await medians(5, async () => {
    const checked = await run("check");
    mb = Math.max(mb, checked.mb);
    return [checked.ms, await inChromium()];
  });

  const { result, target, met } = atMost(ours / theirs, 0.8);
  yield {
    work: `Drawing ${diagrams.length} Mermaid diagrams`,
    ours: duration(ours),
    against: `one Chromium for them all: ${duration(theirs)}`,
    result: `${result}, ${mb} MB`,
    target: `${target}, < ${MOST_MB} MB`,
    met: met && mb < MOST_MB,
  };
}
