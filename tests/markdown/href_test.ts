import assert from "node:assert/strict";
import { classifyHref, findAnchor } from "../../src/markdown/href.ts";

const classify = (href: string) => classifyHref(href, "docs/100%/a.md");

Deno.test("relative links become repository paths", () => {
  assert.deepEqual(classify("./b%20c.md?raw=1#%C3%A9"), { kind: "local", path: "docs/100%/b c.md", anchor: "é" });
  assert.deepEqual(classify("/e\u0301/"), { kind: "local", path: "é" });
  assert.deepEqual(classify("..\\50%.png"), { kind: "local", path: "docs/50%.png" });
  assert.deepEqual(classify("../.."), { kind: "local", path: "" });
  assert.deepEqual(classify("/.github/x"), { kind: "local", path: ".github/x" });
  assert.deepEqual(classify("#a%20b"), { kind: "fragment", anchor: "a b" });
});

Deno.test("no link leaves the repository or enters .git", () => {
  for (const href of ["../../../x", "/../x", "%2e%2e%2f..%2F..%5Cx", "/.git/config", "sub/.GIT./x", "C:\\x"]) {
    assert.deepEqual(classify(href), { kind: "outside" }, href);
  }
});

Deno.test("absolute addresses are encoded once", () => {
  for (
    const [href, url] of [
      ["https://a.example", "https://a.example"],
      ["https://a.example/é b%20c?d=|%", "https://a.example/%C3%A9%20b%20c?d=%7C%25"],
      ["//a.example/b", "https://a.example/b"],
      ["mailto:a@b.example", "mailto:a@b.example"],
    ]
  ) assert.deepEqual(classify(href), { kind: "absolute", url });
});

Deno.test("unsafe and broken addresses are invalid", () => {
  for (const href of ["", "\x01java\nscript:x", "file:///x", "http://", "std::vec", "a%00b", "data:;base64,!"]) {
    assert.deepEqual(classify(href), { kind: "invalid" }, href);
  }
});

Deno.test("data addresses are decoded", () => {
  const target = { kind: "data", mediaType: "image/png", bytes: new Uint8Array([255, 65]) };
  assert.deepEqual(classify("data:image/PNG;base64,/0E="), target);
  assert.deepEqual(classify("data:image/png,%FFA"), target);
});

Deno.test("a fragment finds its anchor as on GitHub", () => {
  const anchors = ["été", "Top", "top"];
  const found = ["#%C3%89t%C3%A9", "user-content-été", "top", "TOP", "%"].map((name) => findAnchor(anchors, name));
  assert.deepEqual(found, ["été", "été", "top", "Top", undefined]);
});
