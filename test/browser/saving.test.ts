import { expect, it } from "vitest";
import { useApp } from "../support/app.js";
import {
  button,
  countOf,
  describeInChromium,
  go,
  leaveWarningsOf,
  link,
  textOf,
  useChromium,
} from "../support/browser.js";

describeInChromium("on a slow or broken link", () => {
  const open = useChromium();
  const app = useApp({ RATE_LIMIT: "off" });
  const NEW_RULE = "/features/read-only-mode/in/production/rules/new";

  async function at(path) {
    const page = await open(app.url, { allow: /status of (422|502)|ERR_FAILED/ });
    await page.goto(path);
    return page;
  }

  /** Holds every POST until the returned function is called. */
  async function hold(page) {
    let release;
    const released = new Promise((resolve) => {
      release = resolve;
    });
    await page.route("**/*", async (route) => {
      if (route.request().method() === "POST") await released;
      await route.continue().catch(() => {});
    });
    return release;
  }

  async function rulesOf(page, key) {
    return (await (await page.request.get("/config.json")).json()).features[key].targeting.production.rules;
  }

  it("two presses of ↑ move a rule twice", async () => {
    const page = await at("/features/new-checkout");
    const release = await hold(page);
    await button(page, "Move rule 3 up").dblclick();
    release();
    await expect.poll(() => page.locator("[name=order]").inputValue()).toBe("3,1,2");
  });

  it("two presses of Add a variant add two", async () => {
    const page = await at("/features/log-level/edit");
    const release = await hold(page);
    await button(page, "Add a variant").dblclick();
    release();
    await countOf(page, "#variant-5:focus").toBe(1);
  });

  it("every Add and Remove counts, and Save waits for them", async () => {
    const page = await at(NEW_RULE);
    let release = await hold(page);
    await button(page, "Add a condition").click({ clickCount: 3 });
    release();
    await countOf(page, ".condition").toBe(4);
    for (const [row, name] of ["a", "b", "c", "d"].entries()) {
      await page.locator(`#input-${row}`).fill(name);
      await page.locator(`#entry-${row}`).fill("x");
    }
    release = await hold(page);
    await button(page, "Remove condition 1").dblclick();
    await button(page, "Remove condition 3").click();
    await button(page, "Save rule").click();
    release();
    await page.locator(".flash").waitFor();
    expect(await rulesOf(page, "read-only-mode")).toMatchObject([{ input: "b", and: [{ input: "d" }] }]);
  });

  it("a failed save keeps the draft, and a double click then sends it once", async () => {
    const page = await at("/new-flag");
    await page.getByLabel("Key").fill("dark-mode");
    for (const [answer, message] of [
      [(route) => route.fulfill({ status: 502, body: "<h1>Bad Gateway</h1>" }), "answered 502"],
      [(route) => route.abort(), "cannot be reached"],
    ]) {
      await page.route("**/new-flag", answer, { times: 1 });
      await button(page, "Create flag").click();
      await textOf(page, ".unsent").toContain(message);
    }
    const release = await hold(page);
    const posts = [];
    page.on("request", (request) => request.method() === "POST" && posts.push(request));
    await button(page, "Create flag").dblclick();
    await page.getByLabel("Key").press("Enter");
    await countOf(page, "form[aria-busy]").toBe(1);
    release();
    await page.waitForURL("**/features/dark-mode*");
    await textOf(page, ".flash").toMatch(/dark-mode.*Undo/);
    expect([posts.length, leaveWarningsOf(page)]).toEqual([1, 0]);
  });

  it("a save whose reply was lost can be sent again", async () => {
    const page = await at(NEW_RULE);
    await page.locator("#input-0").fill("key");
    await page.locator("#entry-0").fill("x");
    await textOf(page, "#preview").toContain("This rule catches");
    await page.route("**/rules/new", async (route) => {
      if (!route.request().postData().includes("intent=save")) return route.continue();
      await route.fetch({ maxRedirects: 0 });
      await route.fulfill({ status: 502, body: "Bad Gateway" });
    });
    await button(page, "Save rule").click();
    await textOf(page, ".unsent").toContain("502");
    await page.unrouteAll({ behavior: "ignoreErrors" });
    await go(button(page, "Save rule"));
    await textOf(page, ".flash").toContain("Undo");
    expect(await rulesOf(page, "read-only-mode")).toHaveLength(1);
  });

  it("leaving warns only when something would be lost", async () => {
    const page = await at(NEW_RULE);
    const leave = () => go(page.locator(".brand"));
    for (const text of ["key", ""]) await page.locator("#input-0").fill(text);
    await leave();
    await page.goto("/try");
    await page.getByLabel("Context").fill("{key: 1}");
    await leave();
    await page.goto(NEW_RULE);
    await page.locator("#input-0").fill("key");
    await go(link(page, "Cancel"));
    expect(leaveWarningsOf(page)).toBe(0);

    await page.goto(NEW_RULE);
    await page.locator("#input-0").fill("key");
    await go(button(page, "Save rule"));
    await countOf(page, "#errors:focus").toBe(1);
    await leave();
    await page.goto("/features/new-checkout");
    await button(page, "Move rule 3 up").click();
    await countOf(page, "form.dirty").toBe(1);
    await leave();
    expect(leaveWarningsOf(page)).toBe(2);
  });

  it("Back returns from a step that was shown in place", async () => {
    const page = await at("/users");
    await page.getByText("Import your own users").click();
    await page.getByLabel("Or paste rows").fill("key,plan\n1,free");
    await go(button(page, "Preview import"));
    await page.evaluate(() => history.back());
    await textOf(page, "h1").toBe("Users");
    expect(leaveWarningsOf(page)).toBe(0);
  });
});
