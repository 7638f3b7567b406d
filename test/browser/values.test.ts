import { expect, it } from "vitest";
import { useApp } from "../support/app.js";
import { button, describeInChromium, go, textOf, useChromium } from "../support/browser.js";

describeInChromium("what is shown is what is saved", () => {
  const open = useChromium();
  const app = useApp({ RATE_LIMIT: "off" });

  async function newRule() {
    const page = await open(app.url, { permissions: ["clipboard-read", "clipboard-write"] });
    await page.goto("/features/read-only-mode/in/production/rules/new");
    await page.locator("#input-0").fill("user.id");
    const entry = page.locator("#entry-0");
    return {
      page,
      entry,
      choose: (operator) => page.locator("#operator-0").selectOption(operator),
      chips: () => expect.poll(() => page.locator(".value-chip code").allTextContents()),
      async paste(text) {
        await page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
        await page.keyboard.press("ControlOrMeta+v");
      },
      async saved() {
        await go(button(page, "Save rule"));
        const { features } = await (await page.request.get("/config.json")).json();
        return features["read-only-mode"].targeting.production.rules[0].values;
      },
    };
  }

  it.each([
    [String.raw`^\d{1,2}$`, "MatchesPattern"],
    ['["17","18"]', "Contains"],
  ])("for typed text %s, which is one value whenever %s is chosen", async (text, operator) => {
    const { entry, choose, saved } = await newRule();
    await entry.fill(text);
    await choose(operator);
    expect(await saved()).toEqual([text]);
  });

  it("for a pasted list, which replaces the selection, and typed text that is split on request", async () => {
    const { page, entry, paste, chips, saved } = await newRule();
    await entry.fill("a, OLDb");
    await entry.evaluate((field) => field.setSelectionRange(3, 6));
    await paste('["17", 1234567890123456789,\n]');
    await chips().toEqual(['"17"', "1234567890123456789"]);
    expect(await entry.inputValue()).toBe("a, b");
    await button(page, "Split into 2 values").click();
    expect(await saved()).toEqual(["17", "1234567890123456789", "a", "b"]);
  });

  it("for an operator that takes one value", async () => {
    const { page, entry, choose, paste, chips, saved } = await newRule();
    await entry.fill("100");
    await entry.press("Enter");
    await entry.fill("150");
    await choose("GreaterThan");
    await chips().toEqual(["100", "150"]);
    await entry.focus();
    await paste("1\n2");
    await textOf(page, ".values-warning").toBe("This operator takes one value, and there are 4.");
    for (let count = 0; count < 3; count++) await entry.press("Backspace");
    await chips().toEqual(["100"]);
    await entry.pressSequentially("200");
    await chips().toEqual([]);
    expect(await saved()).toEqual([200]);
  });

  it("for weights, where a slip can be taken back", async () => {
    const page = await open(app.url);
    await page.goto("/features/log-level/in/production/default");
    await page.getByLabel("A percentage split").check();
    const fields = page.locator(".percent input");
    const weights = () => fields.evaluateAll((all) => all.map(({ value }) => value).join("/"));
    for (const row of [0, 1, 2, 3]) await fields.nth(row).fill(String(10 * (row + 1)));
    expect(await weights()).toBe("10/20/30/40");
    for (const text of ["95", "10"]) await fields.first().fill(text);
    expect(await weights()).toBe("10/20/30/40");
    for (const key of ["ControlOrMeta+a", "9", "5", "Backspace", "Backspace", "2", "0"]) await fields.nth(1).press(key);
    expect(await weights()).toBe("10/20/30/40");
    for (const share of ["100", "0", "30"]) await page.getByRole("slider").nth(2).fill(share);
    expect(await weights()).toBe("10/20/30/40");
  });
});
