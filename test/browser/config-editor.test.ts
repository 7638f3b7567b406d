import { expect, it } from "vitest";
import { useApp } from "../support/app.js";
import {
  axeViolations,
  button,
  countOf,
  describeInChromium,
  go,
  leaveWarningsOf,
  overflowOf,
  textOf,
  useChromium,
} from "../support/browser.js";
import { replaceConfigText } from "../support/config-editor.js";

describeInChromium("the config editor", () => {
  const open = useChromium();
  const app = useApp();

  it("shows a problem on its line, survives a refused save, and saves what is typed", async () => {
    const page = await open(app.url, { allow: /422/, viewport: { width: 1280, height: 800 } });
    await page.goto("/config");
    const text = await page.locator("#text").inputValue();
    const line = text.split("\n").findIndex((each) => each.includes("[75, 25]")) + 1;
    await replaceConfigText(page, text.replace("[75, 25]", "[75, 26]"));
    await button(page, `Problem on line ${line}`).click();
    await textOf(page, ".has-problem").toContain("[75, 26]");
    await textOf(page, ".has-problem + .problem").toContain("add up to 101");
    expect(await axeViolations(page)).toEqual([]);

    await go(button(page, "Save config"));
    await page.locator("#errors a").press("Enter");
    await textOf(page, ".cm-activeLineGutter").toBe(String(line));
    await page.keyboard.press("Shift+End");
    await page.keyboard.insertText("resolution: { type: 'selection', selection: 2 },");
    await countOf(page, ".problem, .problem-lines button").toBe(0);
    await textOf(page, ".announcer").toContain("false → true");
    await go(button(page, "Save config"));
    await textOf(page, ".flash").toContain("new-checkout");
    expect(leaveWarningsOf(page)).toBe(0);
  });

  it("takes a chosen file, lets Tab through, and warns before typing is lost", async () => {
    const page = await open(app.url, { colorScheme: "dark", viewport: { width: 375, height: 800 } });
    await page.goto("/config/import");
    const buffer = Buffer.from(`{\n  // ${"A long comment. ".repeat(9)}\n  a: 1 b: 2\n}`);
    await page.getByLabel("File").setInputFiles({ name: "a.json5", mimeType: "text/plain", buffer });
    await textOf(page, ".has-problem").toContain("a: 1 b: 2");
    await textOf(page, ".problem").toContain("Syntax error at line 3");
    await countOf(page, ".cm-content:focus").toBe(1);
    expect([await axeViolations(page), await overflowOf(page)]).toEqual([[], 0]);
    for (const _ of ["to the problem's button", "to the next field"]) await page.keyboard.press("Tab");
    await countOf(page, "#key:focus").toBe(1);
    await page.locator(".brand").click();
    await expect.poll(() => leaveWarningsOf(page)).toBe(1);
  });
});
