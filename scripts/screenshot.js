// Retakes docs/screenshot.png from the running app.
import { launchChromium, signIn } from "../test/support/chromium.js";
import { projectPath, removeScratchFolders, scratchFolder } from "../test/support/folders.js";
import { serve } from "../test/support/processes.js";

const server = await serve({ DATA_DIR: scratchFolder() });
const browser = await launchChromium();
try {
  const page = await browser.newPage({ viewport: { width: 1280, height: 1125 }, reducedMotion: "reduce" });
  await signIn(page, server.url, "you@example.com");
  await page.goto(`${server.url}/features/new-checkout/in/production/default`);
  await page.getByLabel("Percent for true").fill("50");
  await page.locator("#impact").waitFor();
  await page.evaluate(() => scrollTo(0, 0));
  await page.mouse.move(0, 0);
  await page.screenshot({ path: projectPath("docs/screenshot.png") });
} finally {
  await browser.close();
  await server.stop();
  removeScratchFolders();
}
