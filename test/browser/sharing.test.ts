import { createHash } from "node:crypto";
import { expect, it } from "vitest";
import { useApp } from "../support/app.js";
import {
  axeViolations,
  button,
  describeInChromium,
  go,
  link,
  overflowOf,
  textOf,
  useChromium,
} from "../support/browser.js";
import { feature, rawConfig, rule, times, when } from "../support/configs.js";

describeInChromium("sharing", () => {
  const open = useChromium();
  const app = useApp();

  it("leads from a typed context through sign-in to an import whose preview follows the choice", async () => {
    const sender = await app.signIn();
    await sender.addRule("new-checkout", "key", "IsOneOf", "zed");
    const page = await open(app.url, { email: sender.email });
    await page.goto("/try?feature=new-checkout");
    await page.locator("#context").fill('{"key": "zed"}');
    await textOf(page, ".answer").toContain("key zed gets");
    await go(button(page, "Share"));

    const receiver = await open(app.url, { email: null, viewport: { width: 375, height: 800 } });
    await receiver.goto(await page.locator("#link").innerText());
    await receiver.getByLabel("Email address").fill("receiver@example.com");
    await go(button(receiver, "Sign in"));
    await textOf(receiver, ".answer").toContain("key zed gets true");
    expect([await axeViolations(receiver), await overflowOf(receiver)]).toEqual([[], 0]);
    await go(link(receiver, "Add to my flags"));
    await textOf(receiver, "#preview").toContain("Created new-checkout-shared");
    await receiver.getByLabel("Replace mine").check();
    await textOf(receiver, "#preview").toContain("new-checkout gained rule");
    await go(button(receiver, "Add to my flags"));
    await textOf(receiver, ".flash").toContain("Added a shared flag");
  });

  it("explains a long link's people by keyboard, and goes Back", async () => {
    const sender = await app.signIn();
    const keys = times(100, (n) => createHash("sha256").update(`${n}`).digest("hex"));
    await sender.setConfig(rawConfig({ long: feature({ rules: [rule(when("key", "IsOneOf", "102", ...keys))] }) }));
    const page = await open(app.url);
    await page.goto((await sender.get("/features/long/share")).text("#link"));
    await page.locator("button.cell").first().focus();
    await page.keyboard.press("ArrowRight");
    await page.keyboard.press("Enter");
    await textOf(page, ".answer").toContain("Alex (engineer) gets true");
    await go(button(page, "Greta Ibarra"));
    await page.goBack();
    await textOf(page, ".answer").toContain("Alex (engineer) gets true");
  });
});
