import { expect, it } from "vitest";
import { useApp } from "../support/app.js";
import {
  axeViolations,
  button,
  countOf,
  describeInChromium,
  go,
  link,
  overflowOf,
  textOf,
  useChromium,
} from "../support/browser.js";
import { LAUNCH, rollOut } from "../support/roll-outs.js";

describeInChromium("the time slider", () => {
  const open = useChromium();
  const app = useApp();

  async function at(path) {
    const reader = await app.signIn();
    const config = await reader.config();
    await reader.setConfig({ ...config, features: { launch: rollOut(LAUNCH), ...config.features } });
    const page = await open(app.url, { email: reader.email, timezoneId: "UTC" });
    await page.goto(path);
    return { page, reader, thumb: page.getByRole("slider", { name: "Time shown" }) };
  }
  const timeIn = (page) => new URL(page.url()).searchParams.get("at");

  it("follows a drag on a slow link, through a change made elsewhere, and lands on a step", async () => {
    const { page, reader, thumb } = await at("/features/launch");
    const requests = { sent: 0, cancelled: 0 };
    page.on("requestfailed", (request) => request.url().includes("/launch") && requests.cancelled++);
    await page.route("**/features/launch?*", (route) => {
      requests.sent++;
      setTimeout(() => route.continue().catch(() => {}), 150);
    });
    const { x, y, height } = await thumb.boundingBox();
    const marks = await page
      .locator(".time-mark")
      .evaluateAll((all) => all.map((each) => each.getBoundingClientRect().x));
    const dragTo = (to) => page.mouse.move(to, y + height / 2, { steps: 8 });
    await dragTo(x + 10);
    await page.mouse.down();
    await dragTo(marks[0] - 30);
    expect(requests.sent).toBe(0);
    await dragTo(marks[0] - 4);
    await countOf(page, "#preview .cell.v2").toBeGreaterThan(0);
    await reader.addRule("launch", "user.role", "IsOneOf", "nobody");
    await textOf(page, "#editor").toContain("nobody");
    await dragTo(marks[2] + 5);
    await page.mouse.up();
    await countOf(page, "#preview .cell.v1").toBe(0);
    expect([timeIn(page), requests.cancelled]).toEqual(["2131-06-01T00:00:00Z", 0]);
    expect(requests.sent).toBeLessThanOrEqual(4);
    expect(await axeViolations(page)).toEqual([]);
  });

  it("moves by keyboard beside a draft, which it keeps, and comes back to now", async () => {
    const { page, thumb } = await at("/features/launch");
    await page.locator("#preview .cell").first().click();
    await thumb.press("ArrowRight");
    expect(await thumb.getAttribute("aria-valuetext")).toBe("11 Jan 2127, 08:00, a step begins");
    await countOf(page, "#preview .cell.v2").toBeGreaterThan(0);
    await countOf(page, "#preview .cell[aria-current]").toBe(1);
    await go(page.locator("a[data-opens][href*='rules/new']").first());
    expect(timeIn(page)).toBe("2127-01-11T08:00:00Z");
    await page.getByLabel("Note").fill("Kept");
    await thumb.press("End");
    await countOf(page, "#preview .cell.v1").toBe(0);
    await textOf(page, "#rule-default").toMatch(/1 Jun 2131, 00:00 100% true in force/);
    await link(page, "Back to now").click();
    await countOf(page, "#preview .cell.v2").toBe(0);
    expect([timeIn(page), await page.getByLabel("Note").inputValue()]).toEqual([null, "Kept"]);
  });

  it("appears for a schedule that is only drafted", async () => {
    const { page, thumb } = await at("/features/offline-sync/in/production/default");
    expect(await thumb.count()).toBe(0);
    await page.locator("[name=serve][value=schedule]").check();
    await button(page, "Use an example").click();
    await thumb.press("End");
    await countOf(page, "#preview .cell.v1").toBe(0);
    await textOf(page, "#preview").toContain("unsaved");
    await go(button(page, "Save default"));
    await textOf(page, "#time-slider.not-now").toContain("Not now");
  });

  it("keeps the time through the grid's filters and links", async () => {
    const { page, thumb } = await at("/grid?flags=lau");
    await thumb.press("End");
    await countOf(page, ".matrix td .v1").toBe(0);
    const time = timeIn(page);
    await page.getByLabel("Flags", { exact: true }).fill("launch");
    await expect.poll(() => page.url()).toContain("flags=launch");
    await page.setViewportSize({ width: 375, height: 700 });
    expect([await axeViolations(page), await overflowOf(page)]).toEqual([[], 0]);
    await go(page.locator(".matrix td a").first());
    expect(timeIn(page)).toBe(time);
    await textOf(page, "#time-notice").toContain("Not now");
  });
});
