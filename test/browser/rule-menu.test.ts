import { expect, it } from "vitest";
import { useApp } from "../support/app.js";
import {
  axeViolations,
  countOf,
  describeInChromium,
  go,
  link,
  overflowOf,
  textOf,
  useChromium,
} from "../support/browser.js";

describeInChromium("a rule's menu", () => {
  const open = useChromium();
  const app = useApp({ RATE_LIMIT: "off" });
  const FLAG = "/features/new-checkout";
  const OPEN = ".menu[open]";

  it("closes by Escape, a click elsewhere and Tab, and keeps the focus", async () => {
    const page = await open(app.url);
    await page.goto(FLAG);
    await page.locator("#preview .cell").first().click();
    await countOf(page, "#why:visible").toBe(1);
    await page.locator("#more-1").press("Enter");
    await page.keyboard.press("Tab");
    await textOf(page, ":focus").toBe("Duplicate");
    expect(await axeViolations(page)).toEqual([]);
    await page.keyboard.press("Escape");
    await countOf(page, ".menu:not([open]) > #more-1:focus").toBe(1);
    await countOf(page, "#why:visible").toBe(1);
    await page.keyboard.press("Escape");

    await page.keyboard.press("Enter");
    await page.locator("h1").click();
    await countOf(page, ".menu:not([open]) > #more-1:focus").toBe(1);

    await page.keyboard.press("Enter");
    await link(page, "Delete rule 1").press("Tab");
    await countOf(page, "#edit-1:focus").toBe(1);
    await countOf(page, OPEN).toBe(0);

    await page.locator("#more-2").click();
    await go(link(page, "Duplicate rule 2"));
    await page.keyboard.press("Escape");
    await countOf(page, "#more-2:focus").toBe(1);
    await page.keyboard.press("Tab");
    await page.keyboard.press("Shift+Tab");
    await countOf(page, "#more-2:focus").toBe(1);
  });

  it("leaves one line of actions on a phone, and works without scripts for flags and segments", async () => {
    const reader = await app.signIn();
    await reader.press("/segments", "Add an example");
    const viewport = { width: 375, height: 800 };
    const page = await open(app.url, { email: reader.email, viewport, javaScriptEnabled: false });
    await page.goto(FLAG);
    const heightOf = async (selector) => (await page.locator(selector).boundingBox()).height;
    expect(await heightOf("#rule-1 .rule-foot")).toBe(await heightOf("#edit-1"));
    await page.locator("#more-2").click();
    await page.locator("#more-1").click();
    await countOf(page, OPEN).toBe(1);

    for (const path of [FLAG, "/segments/early-access"]) {
      await page.goto(path);
      await page.locator("#more-1").click();
      expect(await overflowOf(page)).toBe(0);
      await link(page, "Delete rule 1").click();
      await textOf(page, "h1").toContain("Delete rule 1 of");
    }
  });
});
