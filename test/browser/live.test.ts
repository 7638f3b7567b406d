import { once } from "node:events";
import { createServer } from "node:http";
import { build } from "esbuild";
import { expect, it, onTestFinished } from "vitest";
import { apiAt } from "../support/api.js";
import { useApp } from "../support/app.js";
import { button, countOf, describeInChromium, go, textOf, useChromium } from "../support/browser.js";
import { schedule, select } from "../support/configs.js";
import { projectPath } from "../support/folders.js";

describeInChromium("changes made elsewhere", () => {
  const open = useChromium();
  const app = useApp();

  async function signedInTwice(options) {
    const reader = await app.signIn();
    return {
      reader,
      api: apiAt(app.url, await reader.createKey("write")),
      page: await open(app.url, { email: reader.email, ...options }),
    };
  }

  async function tab(page, path) {
    const other = await page.context().newPage();
    await other.goto(path);
    return other;
  }

  it("reach more tabs than a browser has connections, also after the listening tab closes", {
    tags: ["full-size"],
  }, async () => {
    const { api, page } = await signedInTwice();
    await page.goto("/features");
    const grids = [];
    for (let count = 0; count < 8; count++) grids.push(await tab(page, "/grid?flags=log-level"));
    await api.serve("log-level", 2);
    await textOf(page, ".flags").toContain("warn 105");
    for (const grid of grids) await countOf(grid, "td .v2").toBe(105);
    await page.close();
    await api.serve("log-level", 3);
    for (const grid of grids) await countOf(grid, "td .v3").toBe(105);
  });

  it("include a step that begins, with no save", async () => {
    const { api, page } = await signedInTwice();
    await page.goto("/features/log-level");
    const resolution = schedule(select(2), [new Date(Date.now() + 2000).toISOString(), select(3)]);
    await api.change(({ features }) => {
      features["log-level"].targeting.production = { resolution, rulesEnabled: true };
    });
    await textOf(page, ".legend").toContain("info 105");
  });

  it("reach a browser with no Web Locks, as over plain http", async () => {
    const { api, page } = await signedInTwice();
    await page.addInitScript(() => delete Navigator.prototype.locks);
    await page.goto("/features/log-level");
    await api.serve("log-level", 2);
    await countOf(page, ".cell.v2").toBe(105);
  });

  it("leave an open editor and an unsaved order alone", async () => {
    const { api, page } = await signedInTwice({ allow: /409/ });
    await page.goto("/features");
    const editor = await tab(page, "/features/new-checkout/in/production/rules/new");
    await editor.locator("#input-0").fill("user.ro");
    const draft = await tab(page, "/features/new-checkout");
    await button(draft, "Move rule 3 up").click();
    await countOf(draft, "form.dirty").toBe(1);
    await api.serve("log-level", 2);
    await textOf(editor, "#preview .warning").toContain("log-level");
    expect(await editor.evaluate(() => [document.activeElement.id, document.activeElement.value])).toEqual([
      "input-0",
      "user.ro",
    ]);
    await go(button(draft, "Save"));
    await textOf(draft, "[role=alert]").toContain("Not saved");
    expect(await draft.locator("[name=order]").inputValue()).toBe("1,3,2");
  });

  it("reach the real OpenFeature web provider on another origin, running the snippet from /connect", async () => {
    const { reader, api, page } = await signedInTwice();
    const snippet = (await reader.press("/connect", "Create key", { access: "evaluate" })).all("#snippet-browser")[0]
      .textContent;
    const stdin = {
      contents: `${snippet}\nObject.assign(window, { flags, OpenFeature });`,
      resolveDir: projectPath(""),
    };
    const [script] = (await build({ stdin, bundle: true, format: "esm", write: false })).outputFiles;
    const site = createServer(({ url }, response) => {
      response.setHeader("Content-Type", url === "/app.js" ? "text/javascript" : "text/html");
      response.end(url === "/app.js" ? script.text : '<!doctype html><script type="module" src="/app.js"></script>');
    });
    await once(site.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void site.close());

    await page.goto(`http://127.0.0.1:${site.address().port}`);
    await textOf(page, "body").toBe("true");
    const values = () =>
      page.evaluate(() => [
        flags.getStringValue("log-level", ""),
        flags.getNumberValue("upload-limit-mb", 0),
        flags.getObjectValue("api-rate-limit", {}),
      ]);
    expect(await values()).toEqual(["error", 25, { perMinute: 60, burst: 10 }]);
    for (const [selection, shown] of [
      [1, "false"],
      [2, "true"],
    ]) {
      await api.serve("new-checkout", selection);
      await textOf(page, "body").toBe(shown);
    }
    await page.evaluate(() => OpenFeature.setContext({ targetingKey: "42", "user.company.seats": 300 }));
    // The provider answers from its cache first, and asks the server in the background.
    await expect.poll(async () => (await values())[1]).toBe(100);
  });
});
