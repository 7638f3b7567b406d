import { expect, it } from "vitest";
import { useApp } from "../support/app.js";
import { axeViolations, button, describeInChromium, go, link, textOf, useChromium } from "../support/browser.js";

describeInChromium("checks", () => {
  const app = useApp({ RATE_LIMIT: "off" });
  const open = useChromium();

  it("are written with a live preview, kept from the panel, and listed live", { tags: ["full-size"] }, async () => {
    const reader = await app.signIn();
    const page = await open(app.url, { email: reader.email });
    await page.goto("/checks");
    await go(link(page, "New check"));
    await page.getByLabel("Flag", { exact: true }).selectOption("search-ranking");
    await page.getByRole("checkbox", { name: "hybrid" }).check();
    await page.getByLabel("Never a ticked value").check();
    await textOf(page, "#preview").toMatch(/Everyone gets .*Fails.*gets hybrid/);
    expect(await axeViolations(page)).toEqual([]);
    await go(button(page, "Save check"));
    await textOf(page, "#tally").toContain("1 failing");

    await page.goto("/features/search-ranking");
    await page.locator("#preview a.cell").first().click();
    await go(button(page, "Keep it this way"));
    await textOf(page, "#tally").toContain("1 failing, 1 passing");
    expect(await axeViolations(page)).toEqual([]);
    await reader.press("/checks/1/delete", "Delete check");
    await textOf(page, "#tally").toContain("0 failing, 1 passing");
  });
});
