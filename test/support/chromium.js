import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const onPath = NAMES.flatMap((name) => (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)));

export const chromiumPath = (process.env.CHROME_PATH ? [process.env.CHROME_PATH] : onPath).find((path) =>
  existsSync(path),
);

export const launchChromium = () => chromium.launch({ executablePath: chromiumPath, args: ["--disable-quic"] });

export async function signIn(page, url, email) {
  await page.goto(`${url}/login`);
  await page.getByLabel("Email address").fill(email);
  await page.getByRole("button", { name: "Sign in" }).click();
  await page.waitForURL("**/features");
}
