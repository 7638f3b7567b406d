import { expect, it } from "vitest";
import { useApp } from "../support/app.js";
import {
  axeViolations,
  button,
  countOf,
  describeInChromium,
  go,
  leaveWarningsOf,
  link,
  stayWhenWarned,
  textOf,
  useChromium,
} from "../support/browser.js";

describeInChromium("editing in place", () => {
  const open = useChromium();
  const app = useApp({ RATE_LIMIT: "off" });
  const FLAG = "/features/new-checkout?env=production";

  async function at(path, options) {
    const page = await open(app.url, { allow: /status of 422/, ...options });
    await page.goto(path);
    page.loads = 0;
    page.on("load", () => page.loads++);
    return page;
  }
  const topOf = async (page, selector) => Math.round((await page.locator(selector).boundingBox()).y);

  it("opens where the rule stands, closes by Escape, and saves keeping the place", async () => {
    const page = await at(`${FLAG}&order=position`, { viewport: { width: 1280, height: 600 } });
    await page.evaluate(() => window.scrollTo(0, 150));
    const top = await topOf(page, "#rule-2");
    await link(page, "Edit rule 2").press("Enter");
    await countOf(page, "#input-0:focus").toBe(1);
    expect(await topOf(page, "#editing")).toBe(top);
    await textOf(page, "h1").toContain("new-checkout");
    expect(await axeViolations(page)).toEqual([]);
    await page.keyboard.press("Escape");
    await countOf(page, "#edit-2:focus").toBe(1);

    await page.keyboard.press("Enter");
    await page.getByLabel("Note").fill("Pilot customers");
    await page.keyboard.press("Enter");
    await countOf(page, "#rule-2:focus").toBe(1);
    await textOf(page, "#rule-2").toMatch(/Pilot customers.*Undo/);
    expect(await topOf(page, "#rule-2")).toBe(top);
    expect(page.url()).toBe(`${app.url}${FLAG}&order=position`);
    expect([page.loads, leaveWarningsOf(page), await axeViolations(page)]).toEqual([0, 0, []]);
    await go(button(page, "Undo"));
    await textOf(page, "#rule-2").not.toContain("Pilot customers");
  });

  it.each([
    ["Edit default", "input[type=range]"],
    ["Add a rule", "#entry-0"],
  ])("shows the controls that “%s” opens at the foot of the window", async (name, controls) => {
    const page = await at(FLAG, { viewport: { width: 1280, height: 800 } });
    await go(link(page, name));
    const { y, height } = await page.locator(`#editing ${controls}:visible`).last().boundingBox();
    expect(y + height).toBeLessThan(await topOf(page, "#editing button.primary"));
    expect(await topOf(page, "#editing")).toBeGreaterThan(0);
  });

  it("follows Back, Forward and reload, and leaves no entry behind", async () => {
    const page = await at("/features");
    await page.goto(FLAG);
    await go(link(page, "Edit default"));
    await go(link(page, "Cancel"));
    await page.goForward();
    await textOf(page, "#editing-title").toContain("The default");
    await page.goBack();
    await countOf(page, "#edit-default:focus").toBe(1);
    await page.goBack();
    await textOf(page, "h1").toBe("Flags");
    await page.goto(FLAG);
    await page.getByLabel("More actions for rule 1").click();
    await go(link(page, "Duplicate rule 1"));
    await page.reload();
    await textOf(page, "#editing-title").toBe("Copy of rule 1");
    await go(button(page, "Save rule"));
    await countOf(page, "#rule-2:focus .flash").toBe(1);
  });

  it("warns before another editor, Escape or Back loses a draft, also a refused one", async () => {
    const page = await at(FLAG);
    stayWhenWarned(page);
    await go(link(page, "Add a rule"));
    await page.locator("#input-0").fill("user.role");
    await go(button(page, "Save rule"));
    await countOf(page, "#errors:focus").toBe(1);
    await link(page, "Edit rule 1").click();
    await page.locator("#input-0").press("Escape");
    await page.evaluate(() => history.back());
    await expect.poll(() => leaveWarningsOf(page)).toBe(3);
    await expect.poll(() => page.url()).toContain("/rules/new");
    expect(await page.locator("#input-0").inputValue()).toBe("user.role");
    await go(link(page, "Cancel"));
    await countOf(page, "#add-rule:focus").toBe(1);
    expect([page.loads, leaveWarningsOf(page)]).toEqual([0, 3]);
  });

  it("opens once on a slow link, however often it is asked", async () => {
    const page = await at(FLAG);
    let release;
    const released = new Promise((resolve) => {
      release = resolve;
    });
    await page.route("**/rules/1?*", (route) => released.then(() => route.continue()));
    const entries = await page.evaluate(() => history.length);
    await link(page, "Edit rule 1").dblclick();
    await countOf(page, "#editor[inert]").toBe(1);
    release();
    await countOf(page, "#input-0:focus").toBe(1);
    expect(await page.evaluate(() => history.length)).toBe(entries + 1);
  });

  it("follows the input with operators and counted values, and splits evenly", async () => {
    const page = await at("/features/search-ranking/in/production/rules/new");
    await page.locator("#operator-0").selectOption("EndsWith");
    await page.locator("#input-0").fill("user.groups.betaTester");
    await countOf(page, "#operator-0 optgroup:first-child option").toBe(2);
    await page.locator("#input-0").fill("user.email");
    expect(await page.locator("#operator-0").inputValue()).toBe("EndsWith");
    await countOf(page, "#suggestions-0 option[value='@acme.example'][label='10 users']").toBe(1);
    await page.getByLabel("A percentage split").check();
    await button(page, "Split evenly").click();
    await expect
      .poll(() => page.locator(".percent input").evaluateAll((fields) => fields.map(({ value }) => value)))
      .toEqual(["33.34", "33.33", "33.33"]);
    await countOf(page, "#split-evenly:focus").toBe(1);
  });
});
