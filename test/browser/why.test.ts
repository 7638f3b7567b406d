import { expect, it } from "vitest";
import { useApp } from "../support/app.js";
import {
  axeViolations,
  button,
  countOf,
  describeInChromium,
  overflowOf,
  textOf,
  useChromium,
} from "../support/browser.js";

describeInChromium("asking why", () => {
  const open = useChromium();
  const app = useApp();
  const DEFAULT = "/features/new-checkout/in/production/default";

  async function at(path, options) {
    const page = await open(app.url, options);
    await page.goto(path);
    return page;
  }

  /** Whether the middle of the element is on screen with nothing over it. */
  const isInSight = (locator) =>
    locator.evaluate((element) => {
      const { x, y, width, height } = element.getBoundingClientRect();
      return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
    });

  it.each([1280, 375])("explains a ringed cell beside the grid at %i px, and follows the draft", async (width) => {
    const page = await at(DEFAULT, { viewport: { width, height: 800 }, colorScheme: width > 400 ? "light" : "dark" });
    await page.getByLabel("Percent for true").fill("100");
    await textOf(page, "#impact").toMatch(/false → true/);
    await page.locator("#preview .cell.changed").last().click();
    await textOf(page, "#why .answers").toMatch(/Saved Gets false ?, because .* Draft Would get true ?, because/);
    await textOf(page, "#why .why-steps").toMatch(/The default.*75% false.*The default.*100% true/);
    for (const part of ["#why h3", "#why-full", ".cell[aria-current]"])
      expect(await isInSight(page.locator(part)), part).toBe(true);
    expect([await axeViolations(page), await overflowOf(page)]).toEqual([[], 0]);
    await page.getByLabel("Percent for true").fill("25");
    await textOf(page, "#why [data-says]").toMatch(/^Gets false/);
    await countOf(page, ".cell[aria-current]").toBe(1);
    expect(page.context().pages()).toHaveLength(1);
  });

  it("works by keyboard, and hands focus back to the cell", async () => {
    const page = await at("/features/new-checkout");
    await page.locator("#preview .cell").first().press("Enter");
    await textOf(page, "#why [data-says]").toMatch(/^Gets true ?, because rule 3 matches/);
    await textOf(page, "main > .hidden[role=status]").toContain("because rule 3 matches");
    await page.keyboard.press("ArrowRight");
    await page.keyboard.press("Enter");
    await countOf(page, ".cell[aria-current]:focus").toBe(1);
    const href = await page.locator(".cell:focus").getAttribute("href");
    await page.locator(`#why-full[href="${href}"]`).press("Escape");
    await countOf(page, "#why:visible, .cell[aria-current]").toBe(0);
    expect(await page.locator(":focus").getAttribute("href")).toBe(href);
    await page.keyboard.press("Enter");
    await button(page, "Close the explanation").click();
    await countOf(page, "#why:visible").toBe(0);
    expect(await page.locator(":focus").getAttribute("href")).toBe(href);
  });

  it("follows a save in another tab, and then the switch", async () => {
    const page = await at("/features/new-checkout");
    await page.locator("#preview .cell").first().click();
    await textOf(page, "#why").toContain("rule 3 matches");
    const other = await page.context().newPage();
    await other.goto("/features/new-checkout/in/production/rules/3");
    await other.getByRole("radio", { name: "false" }).check();
    await other.locator("button[value=save].primary").click();
    await page.bringToFront();
    await textOf(page, "#why [data-says]").toMatch(/^Gets false ?, because rule 3/);
    await page.locator(".switch input").first().click();
    await textOf(page, "#why .why-steps").toMatch(/Rule 3 Matched.*Rule 3 Skipped/);
  });

  it("explains what a confirmation would do, and leaves modified clicks to the browser", async () => {
    const page = await at("/features/new-checkout/in/production/clear");
    const cell = page.locator("#preview .cell.changed").first();
    await Promise.all([page.context().waitForEvent("page"), cell.click({ modifiers: ["ControlOrMeta"] })]);
    await countOf(page, "#why:visible").toBe(0);
    await cell.click();
    await textOf(page, "#why .answers").toMatch(/Would get \w+ ?, because there are no rules/);
  });
});
