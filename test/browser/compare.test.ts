import { expect, test } from "vitest";
import { useApp } from "../support/app.js";
import {
  axeViolations,
  button,
  describeInChromium,
  go,
  link,
  overflowOf,
  textOf,
  useChromium,
} from "../support/browser.js";
import { feature, rawConfig, select } from "../support/configs.js";

describeInChromium("comparing", () => {
  const app = useApp();
  const open = useChromium();

  test("from a suggestion to two uploads, on a phone", { tags: ["full-size"] }, async () => {
    const page = await open(app.url, { viewport: { width: 375, height: 800 } });
    await page.goto("/compare");
    await go(link(page, "Development against Production"));
    await textOf(page, "#result h2").toContain("Someone changes in 11 flags");
    expect([await axeViolations(page), await overflowOf(page)]).toEqual([[], 0]);
    for (const [position, side] of ["before", "after"].entries()) {
      const config = rawConfig({ banner: feature({ resolution: select(position + 1) }) });
      await page.getByText("Upload or paste a file").nth(position).click();
      await page.setInputFiles(`#${side}-file`, {
        name: "flags.json",
        mimeType: "application/json",
        buffer: Buffer.from(JSON.stringify(config)),
      });
    }
    await page.selectOption("#after-env", "");
    await go(button(page, "Compare"));
    await textOf(page, "#result h2").toBe("Someone changes in 1 flag.");
    await page.selectOption("#users", "mine");
    await go(button(page, "Compare"));
    await textOf(page, "#result h2").toBe("Someone changes in 1 flag. 105 of 105 users change.");
  });

  test("from a flagd file in the import to a cell's explanation, by keyboard", async () => {
    const page = await open(app.url, { viewport: { width: 375, height: 800 } });
    await page.goto("/config/import");
    await page.setInputFiles("#file", "examples/flagd.yaml");
    await textOf(page, "#preview").toContain("This is a flagd file");
    await button(page, "Import").click();
    await textOf(page, "#carried-over").toContain("not imported");
    expect(new URL(page.url()).pathname).toBe("/compare");
    await page.locator(".matrix button").first().focus();
    await page.keyboard.press("ArrowRight");
    await page.keyboard.press("Enter");
    await textOf(page, "#cell-answer").toContain("from log-level");
    await textOf(page, ".matrix :focus").toBe("error (quiet)");
    expect([await axeViolations(page), await overflowOf(page)]).toEqual([[], 0]);
  });
});
