import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { useApp } from "../support/app.js";

const app = useApp();

it("sends under 60 KB of script and style, compressed and cached by content hash", async () => {
  const tags = (await app.visitor().get("/login")).all("script, link[rel=stylesheet]");
  let bytes = 0;
  for (const path of tags.map((tag) => tag.getAttribute("src") ?? tag.getAttribute("href"))) {
    const response = await fetch(app.url + path, { headers: { "Accept-Encoding": "gzip" } });
    expect(path).toMatch(/-[A-Z\d]{8}\.(js|css)$/);
    expect(Object.fromEntries(response.headers)).toMatchObject({
      "content-encoding": "gzip",
      "cache-control": expect.stringContaining("immutable"),
    });
    bytes += gzipSync(await response.text()).length;
  }
  expect(tags).toHaveLength(2);
  expect(bytes).toBeLessThan(60_000);
});

it("loads the config editor on its two pages only", async () => {
  const reader = await app.signIn();
  const sources = async (path) => (await reader.get(path)).all("script[src]").map((tag) => tag.getAttribute("src"));
  const usual = await sources("/login");
  for (const path of ["/features", "/features/new-checkout", "/features/new-checkout/edit", "/grid", "/try"])
    expect(await sources(path)).toEqual(usual);
  for (const path of ["/config", "/config/import"])
    expect(await sources(path)).toEqual([...usual, expect.stringContaining("config-editor")]);
});
