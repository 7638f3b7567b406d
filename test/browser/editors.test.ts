import { expect, it } from "vitest";
import { useApp } from "../support/app.js";
import { button, countOf, describeInChromium, go, link, textOf, useChromium } from "../support/browser.js";
import { replaceConfigText } from "../support/config-editor.js";
import { projectPath } from "../support/folders.js";

describeInChromium("the editors", () => {
  const open = useChromium();
  const app = useApp();

  async function at(path, options) {
    const page = await open(app.url, options);
    await page.goto(path);
    return page;
  }

  it("keep sliders and numbers at 100, and the grid follows", async () => {
    const page = await at("/features/search-ranking/in/production/default");
    const weights = () => page.locator(".percent input").evaluateAll((fields) => fields.map(({ value }) => value));
    await page.getByLabel("Percent for keyword").fill("60.5");
    await page.getByLabel("Percent for semantic").fill("30");
    expect(await weights()).toEqual(["60.5", "30", "9.5"]);
    await page.getByLabel("Slider for hybrid").press("End");
    expect(await weights()).toEqual(["0", "0", "100"]);
    await countOf(page, ".cell.v3").toBe(105);
    await page.getByText("Who?").click();
    await countOf(page, ".names a:visible").toBe(await page.locator(".cell.changed").count());
  });

  it("never let a late reply paint over a newer draft", async () => {
    const page = await at("/features/read-only-mode/in/production/default");
    const slow = {};
    const isHeld = new Promise((resolve) => Object.assign(slow, { held: resolve }));
    await page.route("**/default", async (route) => {
      const response = await route.fetch();
      if (slow.release) return route.fulfill({ response });
      slow.release = () => route.fulfill({ response }).catch(() => {});
      slow.held();
    });
    await page.getByRole("radio", { name: "true" }).check();
    await isHeld;
    await page.getByRole("radio", { name: "false" }).check();
    await textOf(page, ".impact").toBe("Nobody changes.");
    await slow.release();
    await page.waitForTimeout(300);
    expect(await page.locator(".cell.v2").count()).toBe(0);
  });

  it("say when the preview cannot be updated", async () => {
    const page = await at("/features/read-only-mode/in/production/default", { allow: /ERR_FAILED/ });
    await page.route("**/default", (route) => route.abort());
    await page.getByRole("radio", { name: "true" }).check();
    await textOf(page, ".failure").toContain("out of date");
  });

  it("take a pasted list as chips, suggest values, and keep each condition's own", async () => {
    const page = await at("/features/read-only-mode/in/production/rules/new", {
      permissions: ["clipboard-read", "clipboard-write"],
    });
    await page.locator("#input-0").fill("user.role");
    await countOf(page, "#suggestions-0 option[value=guest]").toBe(1);
    await page.evaluate(() => navigator.clipboard.writeText('admin, guest\r\nsupport\t"a, b"'));
    await page.locator("#entry-0").press("ControlOrMeta+v");
    await button(page, "Remove guest").click();
    await button(page, "Add a condition").click();
    await page.locator("#input-1").fill("user.email");
    await page.locator("#operator-1").selectOption("MatchesPattern");
    await page.locator("#entry-1").fill("^[a-m]{1,2}");
    await textOf(page, "#preview").toMatch(/This rule catches \d+ users/);
    await go(button(page, "Save rule"));
    const { features } = await (await page.request.get("/config.json")).json();
    expect(features["read-only-mode"].targeting.production.rules).toMatchObject([
      { values: ["admin", "support", "a, b"], and: [{ values: ["^[a-m]{1,2}"] }] },
    ]);
  });

  it("preview variants, the raw config, an import and a typed context", async () => {
    const page = await at("/features/log-level/edit");
    await page.locator("#variant-0").fill("fatal");
    await countOf(page, ".cell.changed").toBe(101);
    await page.goto("/config");
    const text = await page.locator("#text").inputValue();
    await replaceConfigText(page, text.replace("[75, 25]", "[75, 26]"));
    await textOf(page, ".unfinished").toContain("production.resolution.distribution: The weights add up to 101");
    await replaceConfigText(page, text.replace("[75, 25]", "[0, 100]"));
    await textOf(page, "#impact summary").toMatch(/^\d+ of 105 users change: \d+ false → true/);
    await page.goto("/config/import");
    await page.getByLabel("File").setInputFiles(projectPath("test/cases/config.json5"));
    await textOf(page, ".changes").toBe("Created max-seats");
    await go(button(page, "Import"));
    await countOf(page, ".flag").toBe(13);
    await page.goto("/try?feature=max-seats");
    await page.getByLabel("Context").fill("{key: 1, spend: 5000}");
    await textOf(page, ".answer").toContain("500 from max-seats");
  });

  it("light a rule's users and a user's rule, and make the grid one tab stop", async () => {
    const page = await at("/features/new-checkout");
    await page.locator("#rule-1").hover();
    await countOf(page, ".cell:not(.dim)").toBe(10);
    await countOf(page, ".cell[tabindex='0']").toBe(1);
    await page.locator(".cell").first().focus();
    for (const key of ["ArrowDown", "ArrowRight"]) await page.keyboard.press(key);
    expect(await page.evaluate(() => document.activeElement.getAttribute("href"))).toBe(
      "/explain/new-checkout/production/2",
    );
    await countOf(page, "#rule-1.lit").toBe(1);
    await page.keyboard.press("Tab");
    await countOf(page, ".cell:focus").toBe(0);
  });

  it("come back consistent after Back, and a reload makes no second key", async () => {
    const page = await at("/features/new-checkout");
    await page.getByRole("switch").uncheck();
    await go(link(page, "Development"));
    await page.goBack();
    await expect.poll(() => page.getByRole("switch").isChecked()).toBe(true);
    await page.goto("/connect");
    await go(button(page, "Create key"));
    await page.reload();
    expect(await page.getByRole("button", { name: "Revoke" }).count()).toBe(1);
  });

  it("filter as the reader types", async () => {
    const page = await at("/grid");
    await page.getByRole("searchbox", { name: "Users" }).fill("lantern");
    await countOf(page, "tbody tr").toBe(5);
    expect(page.url()).toContain("q=lantern");
  });
});
