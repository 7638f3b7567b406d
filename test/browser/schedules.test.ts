import { expect, it } from "vitest";
import { useApp } from "../support/app.js";
import {
  axeViolations,
  button,
  countOf,
  describeInChromium,
  go,
  overflowOf,
  textOf,
  useChromium,
} from "../support/browser.js";

describeInChromium("the schedule editor", () => {
  const app = useApp({ RATE_LIMIT: "off" });
  const open = useChromium();

  it("works in the browser's zone, and lets only the step shown colour the picture", {
    tags: ["full-size"],
  }, async () => {
    const page = await open(app.url, { timezoneId: "Europe/Berlin", allow: /status of 422/ });
    // The first page that a browser sees tells the server its zone.
    await page.goto("/account");
    await page.goto("/features/new-checkout/in/production/default");
    await page.getByLabel("A schedule").check();
    expect(await page.getByLabel("Times are in").inputValue()).toBe("Europe/Berlin");
    await button(page, "Use an example").click();
    await page.getByLabel("Step 2 begins").fill("2020-01-11T09:00");
    await countOf(page, "[data-shown-step='1']").toBe(1);
    await countOf(page, "#preview[aria-busy]").toBe(0);

    // Within one task, so that no reply from the server can come between.
    const recolours = (name) =>
      page.locator(`[name=${name}]`).evaluate((field) => {
        const legend = () => document.querySelector("#preview .legend").textContent;
        const before = legend();
        field.value = "10";
        field.dispatchEvent(new Event("input", { bubbles: true }));
        return legend() !== before;
      });
    expect([await recolours("step-2-weight-0"), await recolours("step-1-weight-0")]).toEqual([false, true]);

    await page.getByLabel("Step 5 begins").fill("2097-10-27T02:30");
    await button(page, "Save default").click();
    await page.getByLabel("After the change").check();
    expect(await axeViolations(page)).toEqual([]);
    await page.setViewportSize({ width: 375, height: 800 });
    expect(await overflowOf(page)).toBeLessThanOrEqual(0);
    await go(button(page, "Save default"));
    await textOf(page, ".timetable [aria-current]").toContain("11 Jan 2020, 09:00");
    expect(await axeViolations(page)).toEqual([]);

    await page.goto("/features/new-checkout/in/production/default");
    await page.getByLabel("Times are in").selectOption("Asia/Tokyo");
    await expect.poll(() => page.getByLabel("Step 2 begins").inputValue()).toBe("2020-01-11T17:00");

    // The form is redrawn between the keys. They bring their own timestamps, so a slow redraw is no pause in the typing.
    const keyboard = await page.context().newCDPSession(page);
    let timestamp = Date.now() / 1000;
    const type = async (letters) => {
      for (const text of letters) {
        timestamp += 0.1;
        await keyboard.send("Input.dispatchKeyEvent", { type: "char", text, timestamp });
      }
    };
    await page.getByLabel("Times are in").focus();
    await type("Eu");
    await expect.poll(() => page.locator("[name=seen-zone]").inputValue()).toBe("Europe/Amsterdam");
    await type("rope/Lon");
    await page.keyboard.press("Tab");
    await expect.poll(() => page.locator("[name=seen-zone]").inputValue()).toBe("Europe/London");
    expect(await page.getByLabel("Step 2 begins").inputValue()).toBe("2020-01-11T08:00");
    await countOf(page, "#step-0-serve:focus").toBe(1);
  });
});
