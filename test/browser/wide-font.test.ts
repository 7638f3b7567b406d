import { expect, it } from "vitest";
import { useApp } from "../support/app.js";
import { describeInChromium, describeWithWideFont, overflowOf, useChromium } from "../support/browser.js";

describeWithWideFont("in a wide font", () => {
  describeInChromium("at 375 px", () => {
    const open = useChromium();
    const app = useApp();

    it("a button that holds a long value wraps", async () => {
      const reader = await app.signIn();
      await reader.press("/new-flag", "Create flag", { key: "wide", type: "string", variants: `${"W".repeat(80)}\nb` });
      const page = await open(app.url, { email: reader.email, viewport: { width: 375, height: 800 } });
      for (const path of ["/features/wide", "/features/wide/in/production/roll-back"]) {
        expect((await page.goto(path)).status()).toBe(200);
        expect([path, await overflowOf(page)]).toEqual([path, 0]);
      }
    });
  });
});
