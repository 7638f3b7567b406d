import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { afterEach, expect } from "vitest";
import { chromiumPath } from "./chromium.js";
import { projectPath } from "./folders.js";
import { needing } from "./needs.js";
import { Reader } from "./reader.js";
import { releaseTab, takeTab } from "./tabs.js";

export const describeInChromium = needing("Chromium, on PATH or in CHROME_PATH", chromiumPath);

const hasWideFont = Boolean(spawnSync("fc-list", ["DejaVu Sans"], { encoding: "utf8" }).stdout);
export const describeWithWideFont = needing("the font DejaVu Sans", hasWideFont);

let readers = 0;
const leaveWarnings = new WeakMap();
const staying = new WeakSet();

/** From now on, the answer to a warning about unsaved changes is to stay. Otherwise it is to leave. */
export const stayWhenWarned = (page) => staying.add(page);

/** How often the reader was warned about unsaved changes. */
export const leaveWarningsOf = (page) => leaveWarnings.get(page) ?? 0;

/**
 * Returns a function that opens a blank page, signed in unless `email` is null. Any console error, dialog or request
 * to another origin fails the test.
 */
export function useChromium() {
  const tabs = [];
  const problems = [];
  afterEach(async ({ task }) => {
    await Promise.all(tabs.splice(0).map((tab) => releaseTab(tab, task.result?.state !== "fail")));
    expect(problems.splice(0)).toEqual([]);
  });

  return async (url, { email = `browser${++readers}@example.com`, allow = /^$/, ...options } = {}) => {
    const tab = await takeTab(url, options);
    const { page } = tab;
    tabs.push(tab);
    leaveWarnings.delete(page);
    staying.delete(page);
    const note = (problem) => allow.test(problem) || problems.push(problem);
    tab.listeners = {
      console: (message) => ["error", "warning"].includes(message.type()) && note(message.text()),
      weberror: (error) => note(error.error().message),
      request: (request) =>
        /^(data:|http:\/\/127\.0\.0\.1:)/.test(request.url()) || note(`request to ${request.url()}`),
      dialog(dialog) {
        const isWarning = dialog.type() === "beforeunload" || dialog.message() === "Discard your unsaved changes?";
        if (isWarning) leaveWarnings.set(dialog.page(), leaveWarningsOf(dialog.page()) + 1);
        else note(`dialog: ${dialog.message()}`);
        return isWarning && !staying.has(dialog.page()) ? dialog.accept() : dialog.dismiss();
      },
    };
    if (email) await page.context().addCookies(await signInCookies(url, email));
    return page;
  };
}

/** Through the real form, without the cost of drawing two pages. */
async function signInCookies(url, email) {
  const { cookies } = await new Reader(url).signIn(email);
  return [...cookies].map(([name, value]) => ({ name, value, url, httpOnly: true, sameSite: "Lax" }));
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

/** Clicks something that leads to another page, and waits for it, whether it is loaded or put in place by script. */
export async function go(locator) {
  const page = locator.page();
  await page.locator("main").evaluate((main) => main.setAttribute("data-left", ""));
  await locator.click();
  await page.locator("main:not([data-left])").waitFor();
  await page.waitForLoadState();
}

/** By how many pixels the page scrolls sideways, in the system's font or a wide one, whichever is worse. */
export const overflowOf = (page) =>
  page.evaluate(() => {
    const root = document.documentElement;
    const inSystemFont = root.scrollWidth;
    root.style.setProperty("--sans", '"DejaVu Sans"');
    root.style.setProperty("--mono", '"DejaVu Sans Mono"');
    const inWideFont = root.scrollWidth;
    root.removeAttribute("style");
    return Math.max(inSystemFont, inWideFont) - window.innerWidth;
  });

const AXE = readFileSync(projectPath("node_modules/axe-core/axe.min.js"), "utf8");

export async function axeViolations(page) {
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(`${AXE}; 0`);
  return page.evaluate(async () => {
    // Every rule runs on every element either way. Describing the elements that pass is what takes long.
    const options = { resultTypes: ["violations"], rules: { "target-size": { enabled: true } } };
    const { violations } = await window.axe.run(options);
    return violations.flatMap(({ id, nodes }) =>
      nodes.slice(0, 2).map(({ target, failureSummary }) => `${id} at ${target}: ${failureSummary}`),
    );
  });
}
