import { readFileSync } from "node:fs";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { chromiumPath, launchChromium, signIn } from "./chromium.js";
import { projectPath } from "./folders.js";
import { needing } from "./needs.js";

export const describeInChromium = needing("Chromium, on PATH or in CHROME_PATH", chromiumPath);

let readers = 0;

/** Returns a function that opens a signed-in page. Any console error, dialog or request to another origin fails the test. */
export function useChromium() {
  let browser;
  let problems = [];
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterEach(async () => {
    // Closing pages aborts their requests, which is no problem of theirs.
    const found = [...problems];
    problems = [];
    await Promise.all(browser.contexts().map((context) => context.close()));
    expect(found).toEqual([]);
  });
  afterAll(() => browser.close());

  return async (url, { email = `browser${++readers}@example.com`, allow = /^$/, ...options } = {}) => {
    const context = await browser.newContext({ baseURL: url, reducedMotion: "reduce", ...options });
    const found = problems;
    const note = (problem) => allow.test(problem) || found.push(problem);
    context.setDefaultTimeout(15_000);
    context.on("console", (message) => ["error", "warning"].includes(message.type()) && note(message.text()));
    context.on("weberror", (error) => note(error.error().message));
    context.on("dialog", (dialog) => note(`dialog: ${dialog.message()}`) && dialog.dismiss());
    context.on(
      "request",
      (request) => /^(data:|http:\/\/127\.0\.0\.1:)/.test(request.url()) || note(`request to ${request.url()}`),
    );
    const page = await context.newPage();
    if (email) await signIn(page, url, email);
    return page;
  };
}

export const button = (page, name) => page.getByRole("button", { name }).first();
export const link = (page, name) => page.locator("main").getByRole("link", { name }).first();
export const textOf = (page, selector) =>
  expect.poll(() =>
    page
      .locator(selector)
      .allInnerTexts()
      .then(
        (texts) => texts.join(" ").replace(/\s+/g, " "),
        () => "",
      ),
  );
export const countOf = (page, selector) => expect.poll(() => page.locator(selector).count());

/** Clicks something that loads a page, and waits for that page. */
export async function go(locator) {
  await Promise.all([locator.page().waitForEvent("load"), locator.click()]);
}

export async function axeViolations(page) {
  await page.evaluate(readFileSync(projectPath("node_modules/axe-core/axe.min.js"), "utf8"));
  const { violations } = await page.evaluate(() => window.axe.run({ rules: { "target-size": { enabled: true } } }));
  return violations.flatMap(({ id, nodes }) =>
    nodes.slice(0, 2).map(({ target, failureSummary }) => `${id} at ${target}: ${failureSummary}`),
  );
}
