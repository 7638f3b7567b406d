import { build } from "esbuild";
import { expect, it } from "vitest";
import { describeInChromium, useChromium } from "../support/browser.js";
import { feature, rawConfig, split } from "../support/configs.js";
import { projectPath } from "../support/folders.js";

describeInChromium("the library", () => {
  const open = useChromium();

  it("runs in a browser, with the same buckets", async () => {
    const [script] = (
      await build({ entryPoints: [projectPath("dist/index.js")], bundle: true, globalName: "library", write: false })
    ).outputFiles;
    const page = await open(undefined, { email: null });
    await page.addScriptTag({ content: script.text });
    const text = JSON.stringify(rawConfig({ checkout: feature({ resolution: split([50, 50]) }) }));
    const explain = (source) =>
      library.createEvaluator(library.parseConfig(source)).explain("checkout", "production", { key: "Łukasz" });
    expect((await page.evaluate(explain, text)).bucket).toBe(2372);
  });
});
