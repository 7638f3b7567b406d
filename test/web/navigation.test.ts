import { expect, it } from "vitest";
import { useApp } from "../support/app.js";

const app = useApp({ RATE_LIMIT: "off" });
const hrefs = (page, selector) => page.all(selector).map((link) => link.getAttribute("href"));

it("reaches every section in two clicks from a bar of six, and each says where it is", async () => {
  const reader = await app.signIn();
  const home = await reader.get("/features");
  expect(home.all(".masthead .groups a")).toHaveLength(6);
  const reached = new Set();
  for (const first of hrefs(home, ".masthead a")) {
    for (const second of hrefs(await reader.get(first), ".masthead a")) reached.add(second);
  }
  expect([...reached]).toEqual(
    expect.arrayContaining(
      "/features /segments /grid /users /try /history /learn /environments /config /connect /account".split(" "),
    ),
  );
  for (const path of reached) {
    const page = await reader.get(path);
    expect([page.status, hrefs(page, '.masthead [aria-current="page"]')]).toEqual([200, [path]]);
  }
  expect((await reader.get("/config/import")).texts(".masthead [aria-current]")).toEqual(["Setup", "Config"]);
});

it.each(["/config", "/config/import", "/shared"])("keeps the tabs of Config on %s", async (path) => {
  const page = await (await app.signIn()).get(path);
  expect(page.all("main .tabs [aria-current]").map((tab) => tab.getAttribute("href"))).toEqual([path]);
});
