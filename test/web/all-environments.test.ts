import { parse } from "csv-parse/sync";
import { beforeEach, expect, it } from "vitest";
import { useApp } from "../support/app.js";
import { feature, override, rawConfig, rule, select, times, when } from "../support/configs.js";

const app = useApp({ RATE_LIMIT: "off" });
const serving = (...keys) => ({
  resolution: select(1),
  rulesEnabled: true,
  rules: [rule(when("key", "IsOneOf", ...keys))],
});
// "all" is an environment like any other.
const environments = { all: { name: "Alpha" }, staging: { name: "Staging" }, production: { name: "Production" } };
const beta = feature({ targeting: { all: serving("a", "b", "c"), staging: serving("d"), production: serving("a") } });
const same = feature({ targeting: { all: serving("a"), staging: serving("a"), production: serving("a") } });
let reader;
beforeEach(async () => {
  reader = await app.signIn();
  await reader.importUsers("key\na\nb\nc\nd\ne");
  await reader.setConfig({ environments, features: { beta, same } });
});

it("shows one flag in every environment, and marks and counts who differs", async () => {
  const page = await (await reader.get("/features/beta")).follow("All environments");
  expect(page.texts("main .tabs [aria-current]")).toEqual(["All environments"]);
  expect(page.text("#difference")).toContain("4 of 5 users");
  expect(page.texts(".side-by-side li.rule .sentence")[1]).toBe("If key is d, serve true");
  const ringed = ({ document }) =>
    [...document.querySelectorAll(".side-by-side > section")].map(
      (each) => each.querySelectorAll(".cell.changed").length,
    );
  expect(ringed(page)).toEqual([2, 2, 0]);
  expect(page.texts("#who-differs tbody tr")).toEqual([
    "a true false true",
    "b true false false",
    "c true false false",
    "d false true false",
  ]);
  expect((await reader.get(page.all("#who-differs td a")[1].getAttribute("href"))).text(".answer")).toContain(
    "Staging",
  );
  const fromAlpha = await page.follow("Compare with Alpha");
  expect([ringed(fromAlpha), fromAlpha.texts(".side-by-side .impact strong")]).toEqual([
    [0, 4, 2],
    ["4 users differ from Alpha.", "2 users differ from Alpha."],
  ]);
  expect((await reader.get("/features/same/environments")).text("#difference")).toContain("Nobody differs");
  expect((await reader.get("/features/gone/environments")).status).toBe(404);
});

it("shows and exports all environments on the grid", async () => {
  const page = await reader.get("/grid?env=*");
  expect(page.text("select [selected]")).toBe("All environments");
  expect(page.texts("tbody tr:first-child td")).toEqual([
    "true (differs)",
    "false (differs)",
    "true (differs)",
    "true",
    "true",
    "true",
  ]);
  expect(page.all("td .differs")).toHaveLength(12);
  const rows = parse((await page.follow("Export as CSV")).html, { bom: true, columns: true });
  expect(rows[3]).toMatchObject({ key: "d", "beta (all)": "false", "beta (staging)": "true", "differs in": "beta" });
  expect(rows[4]["differs in"]).toBe("");
  expect((await reader.get("/grid?env=all")).texts("tbody tr:first-child td")).toEqual(["true", "true"]);
});

it("keeps a flag's environments on one page of the grid", async () => {
  await reader.setConfig({ environments, features: Object.fromEntries(times(15, (n) => [`f${n}`, beta])) });
  const next = await (await reader.get("/grid?env=*")).follow("Next");
  expect(next.texts("thead th > a")).toEqual(["f14", "f14", "f14"]);
});

it("clears one flag's rules everywhere, after a preview, and can undo it", async () => {
  const before = (await reader.config()).features;
  const asked = await reader.get("/features/beta/clear");
  expect(asked.text()).toContain("3 rules will go, from 3 environments");
  expect(asked.text()).toContain("4 of 5 users change");
  const done = await asked.press("Clear rules everywhere");
  const { features } = await reader.config();
  expect(Object.values(features.beta.targeting).map(({ rules }) => rules)).toEqual([[], [], []]);
  expect(features.same).toEqual(before.same);
  await done.press("Undo");
  expect((await reader.config()).features).toEqual(before);
});

it("duplicates a flag under a free key", async () => {
  const form = await reader.get("/new-flag?from=beta");
  expect(form.text()).toContain("picks other users");
  const refused = await form.press("Duplicate flag", { key: "same" });
  expect([refused.status, refused.fields().key]).toEqual([422, "same"]);
  expect((await refused.press("Duplicate flag", { key: "beta-copy" })).path).toBe("/features/beta-copy");
  const { features } = await reader.config();
  expect(features["beta-copy"]).toEqual(features.beta);
  expect((await reader.get("/new-flag?from=beta")).fields().key).toBe("beta-copy-2");
  expect((await reader.get("/new-flag?from=constructor")).status).toBe(404);
});

it("labels variants and overrides by what tells them apart", async () => {
  const limit = (burst) => ({ before: "x".repeat(70), burst, after: "y".repeat(70) });
  const rules = [select(2), override(limit(3)), override(limit(4))].map((resolution, n) =>
    rule(when("key", "IsOneOf", "bcd"[n]), resolution),
  );
  await reader.setConfig(rawConfig({ limit: feature({ type: "any", variants: [limit(1), limit(2)], rules }) }));
  const labels = times(4, (n) => `burst: ${n + 1}`);
  const grid = await reader.get("/grid");
  expect(grid.texts("tbody td")).toEqual([...labels, labels[0]]);
  for (const page of [grid, await reader.get("/features")]) expect(page.texts(".legend code")).toEqual(labels);
  expect((await reader.get("/users/d")).texts(".chip code")).toEqual([labels[3]]);
  expect((await reader.get("/features/limit")).texts("#flag-heading .chip code")).toEqual(labels.slice(0, 2));
});
