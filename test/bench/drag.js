// How often the picture of people changes while a slider is dragged for two seconds.
import { chromiumPath, launchChromium, signIn } from "../support/chromium.js";
import { dragSlider } from "../support/drag.js";
import { printTable, whole } from "./measure.js";
import { withServer } from "./server.js";

async function measure(browser, { url }, reader) {
  const page = await browser.newPage();
  await signIn(page, url, "bench@example.com");
  const rows = [];
  for (const size of [105, 10_000]) {
    if (size > 105) await reader.press("/users", "Generate", { size: String(size) });
    for (const delayMs of [0, 60]) {
      await page.goto(`${url}/features/search-ranking/in/production/default`);
      const { repaints, replies } = await dragSlider(page, page.getByLabel("Slider for keyword"), { delayMs });
      rows.push([whole(size), delayMs ? `${delayMs} ms` : "loopback", repaints, replies]);
    }
  }
  printTable("A two-second drag across 90 steps", ["Users", "Delay", "Repaints", "Replies drawn"], rows);
}

if (chromiumPath) {
  const browser = await launchChromium();
  await withServer((server, reader) => measure(browser, server, reader)).finally(() => browser.close());
} else console.log("\nThe drag benchmark needs Chromium, on PATH or in CHROME_PATH.");
