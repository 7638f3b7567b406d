import { expect, it } from "vitest";
import { useApp } from "../support/app.js";
import { axeViolations, button, describeInChromium, go, link, textOf, useChromium } from "../support/browser.js";

describeInChromium("conditions on segments, flags and missing inputs", () => {
  const open = useChromium();
  const app = useApp({ RATE_LIMIT: "off" });

  it("follow the operator, and are previewed as they are typed", { tags: ["full-size"] }, async () => {
    const page = await open(app.url);
    const choose = (operator) => page.locator("#operator-0").selectOption(operator);
    const suggested = () =>
      expect.poll(() => page.locator("#suggestions-0 option").evaluateAll((all) => all.map(({ value }) => value)));
    await page.goto("/segments");
    await go(button(page, "Add an example"));
    await go(link(page, "Edit rule 1"));
    const saved = await page.locator("#values-0").inputValue();
    await choose("Exists");
    await page.getByLabel("Does it exist?").selectOption("no");
    await textOf(page, "#turnover summary").toContain("users leave");
    expect(await axeViolations(page)).toEqual([]);
    await choose("EndsWith");
    expect(await page.locator("#values-0").inputValue()).toBe(saved);

    await page.goto("/features/read-only-mode/in/production/rules/new");
    await choose("FlagServes");
    await page.getByLabel("Flag", { exact: true }).fill("new-checkout");
    await suggested().toEqual(["false", "true"]);
    await choose("InSegment");
    await suggested().toEqual(["early-access"]);
    await page.locator("#input-0").waitFor({ state: "hidden" });
    await page.locator("#entry-0").fill("early-access");
    await go(button(page, "Save rule"));
    await textOf(page, ".rules").toContain("If the user is in segment early-access");
  });
});
