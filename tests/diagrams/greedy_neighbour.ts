// Paints a picture that passes the limit on memory while a sound one is laid out, and prints what became of each. It is
// a process of its own because the limit is on the whole process.
import { LIMITS } from "../../src/diagrams/limits.ts";
import { Studio } from "../../src/diagrams/mod.ts";

Object.assign(LIMITS, { megabytes: 200 });
const { MEMORY } = await import("../../src/diagrams/thread.ts");
Object.assign(MEMORY, { large: Infinity, harmless: Infinity });

const studio = new Studio({ seconds: 300 });
const doubling = "!procedure $twice($n)\n!if $n > 0\n$twice($n - 1)\n$twice($n - 1)\n!endif\n!endprocedure";
const slow = (depth: number) => `${doubling}\n$twice(${depth})\nA -> B`;
await studio.draw({ language: "plantuml", text: slow(1) });
const layers = `${'<g opacity="0.9"><rect width="4000" height="4000"/>'.repeat(8)}${"</g>".repeat(8)}`;
const drawings = await Promise.all([
  studio.draw({ language: "svg", text: `<svg width="4000" height="4000">${layers}</svg>` }),
  studio.draw({ language: "plantuml", text: slow(12) }),
]);
console.log(JSON.stringify(drawings.map((each) => "png" in each ? "drawn" : each.reason)));
