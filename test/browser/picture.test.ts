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
    const release = await holdDrafts(page);
    await page.getByLabel("Percent for keyword").fill("12.34");
    const ahead = [await colours(page), await page.locator("#preview .legend").innerText()];
    expect(ahead[0]).not.toEqual(before);
    release();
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

  /** Holds back every request that posts a draft, until the result is called. */
  async function holdDrafts(page) {
    const gate = {};
    const isOpen = new Promise((resolve) => Object.assign(gate, { open: resolve }));
    await page.route("**/features/**", (route) => isOpen.then(() => route.continue().catch(() => {})));
    return gate.open;
  }

  it("shows no words of an older draft while the newer one is on its way", async () => {
    const page = await at("/features/new-checkout/in/production/default");
    const shown = () => expect.poll(() => page.locator("main").innerText());
    await page.getByLabel("Percent for true").fill("30");
    await page.getByLabel("Percent for true").fill("25");
    await shown().toContain("Nobody changes.");
    const first = await holdDrafts(page);
    await page.getByLabel("Percent for true").fill("50");
    expect(await page.locator("main").innerText()).not.toContain("Nobody");
    first();
    await shown().toMatch(/25% of those whom no rule catches\s+Nobody else changes/);
    const second = await holdDrafts(page);
    await page.getByLabel("Percent for true").fill("60");
    await shown().not.toMatch(/25% of those|Nobody/);
    second();
    await shown().toContain("35% of those");
  });

  it("takes back a promise as soon as a rule is moved", async () => {
    const page = await at("/features/new-checkout?env=production");
    await button(page, /Move rule 3 up/).click();
    await textOf(page, ".closing").toContain("Nobody else changes.");
    await holdDrafts(page);
    await button(page, /Move rule 2 up/).click();
    expect(await page.locator("#preview").innerText()).not.toContain("Nobody");
  });

  it("lights a group chosen by keyboard, through further edits and no longer than the draft", async () => {
    const page = await at("/features/new-checkout/in/production/default");
    await page.getByLabel("Percent for true").fill("50");
    await link(page, /^25 users/).press("Enter");
    await countOf(page, ".cell:not(.unlit)").toBe(25);
    await textOf(page, ".view-control:focus").toContain("25 users");
    expect(await axeViolations(page)).toEqual([]);
    await page.getByLabel("Percent for true").fill("100");
    await settled(page);
    await countOf(page, ".cell:not(.unlit)").toBe(await page.locator(".cell.changed").count());
    await link(page, "Cancel").click();
    await countOf(page, ".cell.unlit").toBe(0);
    await expect.poll(() => page.url()).not.toContain("who=");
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
