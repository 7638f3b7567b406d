// Chromium's tabs, for one test at a time. A new context starts a cold renderer, which costs as much as a short test,
// so each worker keeps one tab and wipes it between tests. A test gets a new context instead when it asks for options
// that cannot be changed later, and the kept tab is thrown away after anything that wiping would not undo.
import { launchChromium } from "./chromium.js";

const LASTING_ON_PAGE = [
  "addInitScript",
  "addLocatorHandler",
  "emulateMedia",
  "exposeBinding",
  "exposeFunction",
  "routeWebSocket",
  "setDefaultTimeout",
  "setExtraHTTPHeaders",
];
const LASTING_ON_CONTEXT = [
  ...LASTING_ON_PAGE,
  "grantPermissions",
  "newCDPSession",
  "on",
  "route",
  "setGeolocation",
  "setOffline",
];
const LASTING_ON_CLOCK = ["install", "pauseAt", "setFixedTime", "setSystemTime"];

let browser;
let kept;

function afterAnyOf(methods, owner, notice) {
  for (const name of methods.filter((each) => each in owner)) {
    const real = owner[name].bind(owner);
    owner[name] = (...args) => {
      notice();
      return real(...args);
    };
  }
}

/** The tab's `listeners`, by the name of a context's event, may be replaced at any time. */
async function newTab(options) {
  if (!browser?.isConnected()) browser = await launchChromium();
  const context = await browser.newContext({ reducedMotion: "reduce", ...options });
  context.setDefaultTimeout(15_000);
  const tab = { page: await context.newPage(), listeners: {} };
  for (const event of ["console", "weberror", "request"]) context.on(event, (what) => tab.listeners[event]?.(what));
  context.on("dialog", (dialog) => (tab.listeners.dialog?.(dialog) ?? dialog.accept()).catch(() => {}));
  return tab;
}

async function newKeptTab(baseURL) {
  const tab = await newTab({ baseURL });
  const { page } = tab;
  const context = page.context();
  Object.assign(tab, {
    baseURL,
    isWipeable: true,
    devTools: await context.newCDPSession(page),
    emulateMedia: page.emulateMedia.bind(page),
    ownListeners: new Map(page.eventNames().map((event) => [event, page.listeners(event)])),
  });
  const spoil = () => {
    tab.isWipeable = false;
  };
  afterAnyOf(LASTING_ON_PAGE, page, spoil);
  afterAnyOf(LASTING_ON_CONTEXT, context, spoil);
  afterAnyOf(LASTING_ON_CLOCK, context.clock, spoil);
  return tab;
}

async function wipe({ page, devTools, baseURL, ownListeners }) {
  for (const event of page.eventNames()) {
    for (const listener of page.listeners(event))
      if (!ownListeners.get(event)?.includes(listener)) page.off(event, listener);
  }
  const context = page.context();
  await Promise.all(context.pages().map((other) => other !== page && other.close()));
  await page.unrouteAll({ behavior: "ignoreErrors" });
  await page.evaluate(() => origin !== "null" && sessionStorage.clear());
  await page.goto("about:blank");
  await page.mouse.move(0, 0);
  await context.clearCookies();
  await devTools.send("Storage.clearDataForOrigin", { origin: baseURL, storageTypes: "local_storage" });
  await devTools.send("Page.resetNavigationHistory");
}

/** A blank tab with no cookies or history. Hand it to `releaseTab` after the test. */
export async function takeTab(baseURL, options) {
  const { viewport = { width: 1280, height: 720 }, colorScheme = "light", ...fixed } = options;
  if (!baseURL || kept?.isTaken || Object.keys(fixed).length > 0) return newTab({ baseURL, ...options });
  if (kept && kept.baseURL !== baseURL) await discard(kept);
  kept ??= await newKeptTab(baseURL);
  kept.isTaken = true;
  await Promise.all([kept.page.setViewportSize(viewport), kept.emulateMedia({ colorScheme })]);
  return kept;
}

async function discard(tab) {
  if (tab === kept) kept = undefined;
  await tab.page.context().close();
}

/** A failed test may have left anything half done, such as a drag. */
export async function releaseTab(tab, hasPassed) {
  tab.listeners = {};
  if (tab !== kept || !tab.isWipeable || !hasPassed) return discard(tab);
  await wipe(tab).catch(() => discard(tab));
  tab.isTaken = false;
}
