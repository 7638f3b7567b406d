/**
 * Drags a slider from 5% to 95% of its track, and counts the frames in which the picture differed from the frame
 * before, and the server's replies that were drawn.
 */
export async function dragSlider(page, slider, { ms = 2000, delayMs = 0 } = {}) {
  const network = await page.context().newCDPSession(page);
  await network.send("Network.enable");
  await network.send("Network.emulateNetworkConditions", {
    offline: false,
    latency: delayMs,
    downloadThroughput: -1,
    uploadThroughput: -1,
  });
  await slider.scrollIntoViewIfNeeded();
  const { x, y, width, height } = await slider.boundingBox();
  const moveTo = (part) => page.mouse.move(x + width * (0.05 + 0.9 * part), y + height / 2);
  await moveTo(0);
  await page.mouse.down();
  await page.locator("#preview:not([aria-busy])").waitFor();
  await page.evaluate(() => {
    window.drag = { pictures: [], replies: 0 };
    document.addEventListener("patched", () => window.drag.replies++);
    const look = () => {
      const picture = [...document.querySelectorAll("#preview .legend b")].map((count) => count.textContent).join(" ");
      if (picture !== window.drag.pictures.at(-1)) window.drag.pictures.push(picture);
      requestAnimationFrame(look);
    };
    look();
  });
  const started = performance.now();
  while (performance.now() - started < ms) await moveTo((performance.now() - started) / ms);
  const { pictures, replies } = await page.evaluate(() => window.drag);
  await page.mouse.up();
  return { repaints: pictures.length - 1, pictures, replies };
}
