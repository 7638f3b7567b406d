import { readFileSync } from "node:fs";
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
import { dragSlider } from "../support/drag.js";

const SPLIT = "/features/search-ranking/in/production/default";

describeInChromium("the picture of people", () => {
  const open = useChromium();
  const app = useApp();

  async function at(path, options) {
    const page = await open(app.url, options);
    await page.goto(path);
    return page;
  }
  const settled = (page) => page.locator("#preview:not([aria-busy])").waitFor();
  const colours = (page) =>
    page.locator(".cell").evaluateAll((cells) => cells.map((cell) => [...cell.classList].sort().join(" ")));

  it("recolours before the server answers, exactly as the server then does", async () => {
    const page = await at(SPLIT);
    const before = await colours(page);
    const gate = {};
    const isOpen = new Promise((resolve) => Object.assign(gate, { open: resolve }));
    await page.route("**/default", (route) => isOpen.then(() => route.continue().catch(() => {})));
    await page.getByLabel("Percent for keyword").fill("12.34");
    const ahead = [await colours(page), await page.locator("#preview .legend").innerText()];
    expect(ahead[0]).not.toEqual(before);
    gate.open();
    await settled(page);
    expect([await colours(page), await page.locator("#preview .legend").innerText()]).toEqual(ahead);
  });

  it("never jumps back during a drag over a slow link, and ends on the draft", async () => {
    const page = await at(SPLIT);
    const { pictures, replies } = await dragSlider(page, page.getByLabel("Slider for keyword"), { delayMs: 60 });
    const counts = pictures.map((picture) => Number.parseInt(picture, 10));
    expect(counts).toEqual(counts.toSorted((a, b) => a - b));
    expect(replies).toBeGreaterThan(0);
    expect(replies).toBeLessThanOrEqual(30);
    await settled(page);
    const drafted = await page.locator(".cell.v1").count();
    await go(button(page, "Save default"));
    await countOf(page, ".cell.v1").toBe(drafted);
  });

  it("groups by keyboard, keeping the draft, the focus and the choice after a save", async () => {
    const page = await at(SPLIT);
    await page.getByLabel("Percent for keyword").fill("20");
    await settled(page);
    await page.locator("#grouping summary").press("Enter");
    expect(await axeViolations(page)).toEqual([]);
    await link(page, "user.role").press("Enter");
    await textOf(page, "#grouping summary:focus").toBe("Grouped by user.role");
    await link(page, "Order by position").press("Enter");
    await textOf(page, ".view-control:focus").toBe("Order as listed");
    expect(await page.getByLabel("Percent for keyword").inputValue()).toBe("20");
    await page.getByText("Who?").click();
    const [download] = await Promise.all([page.waitForEvent("download"), button(page, "Download all as CSV").click()]);
    const lines = readFileSync(await download.path(), "utf8")
      .trim()
      .split("\n");
    expect(lines).toHaveLength(1 + (await page.locator(".cell.changed").count()));
    expect(await axeViolations(page)).toEqual([]);
    await go(button(page, "Save default"));
    expect(page.url()).toContain("group=user.role&order=position");
    await textOf(page, "#grouping summary").toBe("Grouped by user.role");
  });

  it("opens a crowd's group by keyboard, and stays in view on a phone", async () => {
    const page = await at("/users", { viewport: { width: 375, height: 667 } });
    await page.locator("details:has([name=size]) > summary").click();
    await page.locator("[name=size]").fill("1000");
    await go(button(page, "Generate"));
    await page.goto(`${SPLIT}?group=user.role`);
    await page.locator(".group-bar").first().press("ArrowDown");
    await page.keyboard.press("Enter");
    await countOf(page, ".group:nth-child(2) .group-bar[aria-expanded=true]:focus").toBe(1);
    await page.keyboard.press("ArrowRight");
    await countOf(page, ".cell:focus").toBe(1);
    expect(await axeViolations(page)).toEqual([]);
    const field = page.getByLabel("Percent for keyword");
    await field.focus();
    const [glance, focused] = [await page.locator("#glance").boundingBox(), await field.boundingBox()];
    expect(glance.y).toBeGreaterThanOrEqual(0);
    expect(glance.y + glance.height).toBeLessThanOrEqual(focused.y);
    expect(await overflowOf(page)).toBeLessThanOrEqual(0);
  });
});
