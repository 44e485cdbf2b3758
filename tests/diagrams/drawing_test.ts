import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { execute } from "../../scripts/release/shell.ts";
import { digest } from "../../src/base/digest.ts";
import { type Language, RENDERERS, Studio } from "../../src/diagrams/mod.ts";
import { createDirectory } from "../repository.ts";
import { listen } from "../servers/server.ts";
import { pixelsOf, sizeOf } from "./pixels.ts";
import { samplesIn } from "./samples.ts";

const studio = new Studio({ seconds: 300 });

async function picture(language: Language, text: string, by = studio) {
  const drawing = await by.draw({ language, text });
  return "png" in drawing ? drawing : assert.fail(drawing.reason);
}

/** The cause, the line if there is one, and the reason. */
async function refusal(language: Language, text: string, by = studio): Promise<string> {
  const drawing = await by.draw({ language, text });
  if ("png" in drawing) assert.fail(`drawn: ${text}`);
  return `${drawing.cause}${drawing.line ? ` ${drawing.line}` : ""}: ${drawing.reason}`;
}

Deno.test("a renderer's name holds the version that is pinned", () => {
  const { imports } = JSON.parse(readFileSync(new URL("../../deno.json", import.meta.url), "utf8"));
  for (const [language, name] of Object.entries(RENDERERS)) {
    if (language !== "svg") assert.ok(Object.values(imports).includes(`npm:${name.split(" ")[0]}`), name);
  }
});

// These were looked at. If one changes, look again, raise REVISION in languages.ts, and run with MDSPEC_ACCEPT=1.
Deno.test("Graphviz, PlantUML and TeX give the pictures that were accepted, at twice their natural size", async () => {
  const file = new URL("fixtures/accepted.json", import.meta.url);
  const found: Record<string, string> = {};
  for (const { name, language, text } of samplesIn("others.md")) {
    const { png, width, height } = await picture(language, text);
    assert.deepEqual(sizeOf(png), { width: 2 * width, height: 2 * height }, name);
    found[name] = `${width}x${height} ${digest(png)}`;
  }
  if (Deno.env.get("MDSPEC_ACCEPT")) writeFileSync(file, `${JSON.stringify(found, null, 2)}\n`);
  assert.deepEqual(found, JSON.parse(readFileSync(file, "utf8")));
});

Deno.test("the manual's picture is the one that its source gives", async () => {
  const [manual, file] = ["diagrams.md", "images/diagram.png"].map((name) =>
    new URL(`../../docs/${name}`, import.meta.url)
  );
  const [, text, shown] = /```mermaid\n([^]*?)\n```[^]*?width="(\d+)"/.exec(readFileSync(manual, "utf8"))!;
  const { png, width } = await picture("mermaid", text);
  if (Deno.env.get("MDSPEC_ACCEPT")) writeFileSync(file, png);
  assert.deepEqual([digest(readFileSync(file)), +shown], [digest(png), width]);
});

Deno.test("a picture owes nothing to what was drawn before it", async () => {
  const sources: [Language, string, string][] = [
    ["mermaid", "gitGraph\n  commit\n  commit", '%%{init: {"theme": "dark"}}%%\ngitGraph\n  commit'],
    ["tex", "\\alpha", "\\renewcommand{\\alpha}{x}\\alpha"],
  ];
  for (const [language, text, between] of sources) {
    const first = await picture(language, text, new Studio());
    await picture(language, between);
    assert.deepEqual(await picture(language, text, new Studio()), first);
  }
});

Deno.test("a syntax error is told with its line in the source", async () => {
  const cases: [Language, string, RegExp][] = [
    ["mermaid", "graph TD\n  a --> b\n  b --> --> c\n  c --> d", /^syntax 3: unexpected 'LINK' near /],
    [
      "mermaid",
      "---\ntitle: T\n---\n%%{init: {}}%%\ngraph TD\n\n  %% why\n  a --> b\n\n  b --> --> c\n  d",
      /^syntax 10: /,
    ],
    ["mermaid", '%% why\n\npie\n"a" 3', /^syntax 4: Expecting token/],
    ["mermaid", "flowchat TD\n  a", /^syntax 1: "flowchat" is no type of diagram/],
    ["mermaid", "gantt\ndateFormat YYYY-MM-DD\nwork :a, soon, 3d", /^syntax: Invalid date/],
    ["graphviz", "digraph {\n  a ->\n}", /^syntax 3: near '}'/],
    ["plantuml", "' why\n@startuml\nA -> B\nnot this at all\n@enduml", /^syntax 4: Syntax Error/],
    ["plantuml", "A -> B\nnot this at all", /^syntax 2: /],
    ["plantuml", "@startuml\nA -> B", /^syntax: @enduml is missing/],
    ["plantuml", "@startjson\n{bad\n@endjson", /^syntax: .*JSON/],
    ["tex", "\\frac{a", /^syntax: Missing close brace/],
  ];
  for (const [language, text, expected] of cases) assert.match(await refusal(language, text), expected);
});

Deno.test("what would come out wrong or in part is refused", async () => {
  const cases: [Language, string, RegExp][] = [
    ["mermaid", "info", /^unsupported: .*"info" diagrams/],
    ["mermaid", "zenuml\nA->B: x", /^unsupported: .*"zenuml" diagrams/],
    ["mermaid", "graph TD", /^unsupported: there is nothing/],
    ["mermaid", 'graph TD\na["$$x^2$$"]', /formulas within/],
    ["mermaid", 'graph TD\na["<table><tr><td>x</td></tr></table>"]', /<table> in a label/],
    ["mermaid", 'graph TD\na@{ icon: "logos:aws" }', /icon pack/],
    ["mermaid", "graph TD\na[fa:fa-no-such-icon x]", /fa-no-such-icon/],
    ["mermaid", "graph TD\na[שלום]", /right to left/],
    ["mermaid", "graph TD\na[設計]", /^glyph: no font has "設" \(U\+8A2D\).*MDSPEC_FONTS/],
    ["mermaid", "gantt\nwork :a, after nothing, 3d", /depends on the day/],
    ["graphviz", "digraph { a -> b } digraph { c -> d }", /follows the first graph/],
    ["graphviz", "digraph { a [shape=nosuch] }", /unknown shape/],
    ["graphviz", "digraph { 設計 }", /^glyph: /],
    ["plantuml", "A -> B : one\nnewpage\nA -> B : two", /several pages/],
    ["plantuml", "@startuml\nA -> B\n@enduml\n@startuml\nC -> D\n@enduml", /several diagrams/],
    ["plantuml", "A -> B : <math>x^2</math>", /formulas/],
    ["plantuml", "note as N\n{{\nA -> B\n}}\nend note", /within a diagram/],
    ["plantuml", "@startsalt\n{\n[OK]\n}\n@endsalt", /@startsalt/],
    ["plantuml", "title %date()\nA -> B", /depends on the day/],
    ["plantuml", "A -> B : 設計", /^glyph: /],
    ["tex", "\\ce{H2O}", /^unsupported: Undefined control sequence \\ce/],
    ["tex", "x = \\eqref{a}", /references/],
    ["tex", "\\text{設計}", /^glyph: /],
  ];
  for (const [language, text, expected] of cases) assert.match(await refusal(language, text), expected);
  await picture("mermaid", "graph TD\na[1️⃣ 👩‍💻 🇩🇪 👍🏽]");
  await picture("graphviz", 'digraph { a [label=<<b>}</b>>]; b [label="} x"] } // the end');
});

Deno.test("each limit of size is stated when it is passed, and no diagram can lift one", async () => {
  const edges = Array.from({ length: 501 }, (_, n) => `a --> b${n}`).join("\n");
  assert.match(await refusal("mermaid", `%%{init: {"maxEdges": 9999}}%%\ngraph TD\n${edges}`), /^size: .*500 edges/);
  assert.match(await refusal("graphviz", `digraph { ${"a ".repeat(25_000)} }`), /^size: .*limit of 50000/);
  assert.match(await refusal("graphviz", "digraph { a [width=100, height=100] }"), /^size: .*16 million pixels/);
  assert.match(await refusal("tex", "\\rule{2000em}{1em}"), /^size: .*16000 a side/);
});

Deno.test("no file and no address is read, whatever a diagram says", async () => {
  using folder = createDirectory({ "part.puml": "X -> Y : secret\n", "data.json": '{"a": "secret"}' });
  folder.write("logo.png", (await picture("tex", "x")).png);
  let requests = 0;
  await using server = listen(() => (requests++, Promise.resolve(new Response("X -> Y : secret"))));
  for (const place of [folder.root, server.origin]) {
    const cases: [Language, string][] = [
      ["plantuml", `!include ${place}/part.puml\nA -> B`],
      ["plantuml", `!theme plain from ${place}\nA -> B`],
      ["plantuml", `A -> B : %load_json("${place}/data.json")`],
      ["plantuml", `A -> B : <img:${place}/logo.png>`],
      ["graphviz", `digraph { a [image="${place}/logo.png"] }`],
      ["mermaid", `graph TD\na@{ img: "${place}/logo.png" }`],
      ["mermaid", `graph TD\na["<img src='${place}/logo.png'>"]`],
      ["mermaid", `sequenceDiagram\nparticipant A\nproperties A: {"icon": "${place}/logo.png"}`],
      ["svg", `<svg viewBox="0 0 9 9"><image width="9" height="9" href="${place}/logo.png"/></svg>`],
      ["tex", `\\input{${place}/part.puml}`],
    ];
    for (const [language, text] of cases) assert.doesNotMatch(await refusal(language, text), /^failure|secret/);
    await picture("mermaid", `%%{init: {"themeCSS": "@import url(${place}/a.css);"}}%%\ngraph TD\na`);
  }
  assert.match(await refusal("plantuml", "!include <C4/C4_Context>"), /!include/);
  assert.equal(requests, 0);
});

Deno.test("an SVG file is painted with its styles, wherever they stand", async () => {
  const { png } = await picture(
    "svg",
    '<?xml version="1.0"?><svg width="4" height="4" xmlns:e="e"><e:view/>' +
      '<defs><style>/* } */ .a { fill: hsl(240, 100%, 50%) }</style></defs><rect class="a" width="4" height="4"/></svg>',
  );
  assert.deepEqual([...pixelsOf(png).subarray(0, 4)], [0, 0, 255, 255]);
});

Deno.test("a hang or a crash ends that diagram alone, and is not remembered as its fault", async () => {
  using folder = createDirectory({});
  const permissions = ["--allow-read", "--allow-write", "--allow-env", "--allow-sys"];
  const printed = await execute(Deno.execPath(), [
    "run",
    ...permissions,
    "tests/diagrams/hang_and_crash.ts",
    folder.root,
  ]);
  const [hang, crash, width] = JSON.parse(printed);
  assert.match(hang, /^failure: .*limit of 1 s/);
  assert.match(crash, /^failure: the drawing library crashed/);
  assert.ok(width > 50);
  assert.deepEqual(readdirSync(folder.root), []);
});

Deno.test("a picture that takes too much memory does not fail the diagram that is drawn beside it", async () => {
  const permissions = ["--allow-read", "--allow-env", "--allow-sys"];
  const printed = await execute(Deno.execPath(), ["run", ...permissions, "tests/diagrams/greedy_neighbour.ts"]);
  assert.deepEqual(JSON.parse(printed), ["it needs over the limit of 200 MB of memory. Split it", "drawn"]);
});
