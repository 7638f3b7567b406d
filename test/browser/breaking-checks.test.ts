import { expect, it } from "vitest";
import { useApp } from "../support/app.js";
import { axeViolations, button, countOf, describeInChromium, go, textOf, useChromium } from "../support/browser.js";
import { guarded } from "../support/guarded.js";

describeInChromium("a draft that breaks a check", () => {
  const open = useChromium();
  const app = useApp({ RATE_LIMIT: "off" });

  it("warns as it is made, and needs the box ticked", { tags: ["full-size"] }, async () => {
    const reader = await app.signIn("guarded@example.com");
    await reader.setConfig(guarded());
    const page = await open(app.url, { email: reader.email, allow: /422/ });
    await page.goto("/features/pay/in/production/rules/1");
    await page.locator("#operator-0").selectOption("EndsWith");
    await page.locator("#input-0").fill("firm");
    await textOf(page, "#broken-checks").toContain("Zinc <waits>");
    await textOf(page, ".announcer").toContain("but others would. This breaks 1 check");
    await button(page, "Save rule").dblclick();
    await textOf(page, "#errors").toContain("Not saved yet");
    expect(await page.locator("#input-0").inputValue()).toBe("firm");
    expect(await axeViolations(page)).toEqual([]);
    await page.getByLabel("Go ahead anyway").check();
    await button(page, "Save rule").click();
    await textOf(page, "#saved-notice").toContain("Broke the check");

    await page.locator("#rulesEnabled").uncheck();
    await textOf(page, "#broken-checks").toContain("Tin waits");
    await countOf(page, ".agreement").toBe(0);
    await button(page, "Save").click();
    await page.getByLabel("Go ahead anyway").check();
    await button(page, "Save").click();
    await textOf(page, "#saved-notice").toContain("Broke the check “Tin waits”");

    await reader.setConfig(guarded());
    await page.goto("/features/pay/in/production/clear");
    await page.getByLabel("Go ahead anyway").check();
    await go(button(page, "Clear rules"));
    await textOf(page, ".flash").toContain("Broke 2 checks");
  });
});
