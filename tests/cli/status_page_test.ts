import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { TestProject } from "../project.ts";
import { CHROMIUM, openBrowser } from "./browser.ts";

const TITLE = `</td><script>document.title = "run"</script><img src="x.png"> & 'Q'`;

/** 450 specs under two mappings, of which three were published and one has changed since. */
async function pageProject(): Promise<TestProject> {
  const project = new TestProject({
    ".mdspecmap": "mappings:\n  - { integration: folder, folder: api }\n  - { integration: folder, folder: notes }\n",
    "api/auth.md": "# Über login\n",
    "api/billing.md": "# Billing\n",
    "api/markup.md": `---\ntitle: ${JSON.stringify(TITLE)}\n---\nText\n`,
  });
  await project.publish();
  const { repo } = project;
  for (let n = 100; n < 547; n++) repo.write(`notes/note-${n}.md`, `# Note ${n}\n`);
  repo.write("api/billing.md", "# Billing\n\nMore.\n");
  const ledger = ".mdspec/ledger.json";
  repo.write(ledger, repo.read(ledger).replace(/"url": "[^"]*markup\.md"/, '"url": "javascript:alert(1)"'));
  assert.equal((await project.run(["status", "--html", "status.html"])).code, 0);
  return project;
}

Deno.test("the page escapes users' text, and links only to the web and to files", async () => {
  using project = await pageProject();
  const html = project.repo.read("status.html");
  assert.deepEqual(html.match(/<(script|img)/g), ["<script"]);
  const written = ["auth.md", "billing.md"].map((key) => pathToFileURL(project.repo.path(`.mdspec/out/${key}`)).href);
  assert.deepEqual([...html.matchAll(/href="([^"]*)"/g)].map(([, href]) => href), written);
  assert.match(html, /Content-Security-Policy" content="default-src 'none'; /);
});

Deno.test("in a browser the page filters, fits a phone and requests nothing", { ignore: !CHROMIUM }, async () => {
  using project = await pageProject();
  await using browser = await openBrowser();
  const url = pathToFileURL(project.repo.path("status.html")).href;
  await browser.visit(url, 1200);
  const titles = () =>
    browser.evaluate(
      `[...document.querySelectorAll("td b")].filter((b) => b.checkVisibility()).map((b) => b.textContent)`,
    ) as Promise<string[]>;
  const click = (selector: string) => browser.evaluate(`document.querySelector("${selector}").click()`);
  const type = async (text: string) => {
    await browser.evaluate(`{ const box = document.querySelector("input"); box.focus(); box.select(); }`);
    await browser.send("Input.insertText", { text });
  };

  assert.equal((await titles()).length, 200);
  await click("#more");
  assert.equal((await titles()).length, 400);
  await type("note-546");
  assert.deepEqual(await titles(), ["Note 546"]);
  await type("API über");
  assert.deepEqual(await titles(), ["Über login"]);
  await type("nothing like it");
  assert.match(await browser.evaluate("document.body.innerText") as string, /0 of 450[^]*No spec matches/);
  await type(" ");
  await click("nav button");
  assert.deepEqual(await titles(), ["Über login", "Billing", TITLE]);
  await click(".tile.stale");
  assert.deepEqual(await titles(), ["Billing"]);
  await click(".tile.stale");
  assert.equal((await titles()).length, 3);

  await browser.visit(url, 360);
  assert.equal((await titles()).length, 200);
  assert.ok(await browser.evaluate("document.documentElement.scrollWidth <= 360"));
  assert.deepEqual([browser.requests, browser.complaints], [[url, url], []]);
});
