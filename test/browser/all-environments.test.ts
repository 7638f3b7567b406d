import { expect, it } from "vitest";
import { useApp } from "../support/app.js";
import { axeViolations, countOf, describeInChromium, go, link, overflowOf, useChromium } from "../support/browser.js";

describeInChromium("all environments", () => {
  const open = useChromium();
  const app = useApp();

  it("can be reached on a phone, from the flag and the grid, with no axe violation", {
    tags: ["full-size"],
  }, async () => {
    const page = await open(app.url, { viewport: { width: 375, height: 800 } });
    await page.goto("/features/new-checkout");
    await go(link(page, "All environments"));
    expect([await axeViolations(page), await overflowOf(page)]).toEqual([[], 0]);

    await page.getByRole("link", { name: "Evaluate" }).press("Enter");
    await page.waitForURL("**/grid");
    await page.goto("/grid?flags=checkout&q=kestrel");
    await page.getByLabel("Environment").selectOption("All environments");
    await countOf(page, "td .differs").toBeGreaterThan(0);
    expect([await axeViolations(page), await overflowOf(page)]).toEqual([[], 0]);
  });
});
