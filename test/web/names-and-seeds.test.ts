import { beforeEach, describe, expect, it } from "vitest";
import { useApp } from "../support/app.js";
import { feature, rawConfig, rule, split, when } from "../support/configs.js";

const app = useApp({ RATE_LIMIT: "off" });
let reader;
const flags = async () => (await reader.config()).features;
const condition = async () => (await flags()).child.targeting.production.rules[0];
const tones = async (key) =>
  (await reader.get(`/features/${key}`)).all(".cell.v2").map((cell) => cell.getAttribute("href").split("/").at(-1));
const edit = (key, changes) => reader.press(`/features/${key}/edit`, "Save", changes);
const rename = (from, key) => reader.press(`/features/${from}/rename`, "Rename flag", { key });

beforeEach(async () => {
  reader = await app.signIn();
  await reader.setConfig(
    rawConfig({
      parent: feature({ type: "string", variants: ["a", "b", "c"], resolution: split([50, 50, 0]) }),
      child: feature({ rules: [rule(when("parent", "FlagServes", "b", "c"))] }),
    }),
  );
});

describe("variant names", () => {
  it("are all or none, and distinct", async () => {
    const refused = await edit("parent", { "name-0": "x", "name-1": "x" });
    expect([refused.text("#name-1-error"), refused.text("#name-2-error")]).toEqual([
      expect.stringContaining("Another variant is named"),
      expect.stringContaining("Name this variant too"),
    ]);
    await edit("child", { "name-0": "off", "name-1": "on" });
    await edit("child", { "name-0": "", "name-1": "" });
    expect((await flags()).child).not.toHaveProperty("variantNames");
  });

  it("are shown with their marks and values, while the CSV keeps values", async () => {
    const page = await edit("child", { "name-0": "hidden", "name-1": "shown" });
    expect(page.text("#flag-heading .legend li")).toBe("hidden = false shown = true");
    expect(page.all("#flag-heading .legend .swatch").map((each) => each.getAttribute("data-mark"))).toEqual(["–", "✓"]);
    expect(page.text()).toContain("serve shown");
    const grid = await reader.get("/grid");
    expect(grid.text("tbody")).toContain("shown");
    const csv = await reader.request("get", grid.all('a[href*="csv"]')[0].getAttribute("href"));
    expect([csv.text.includes("true"), csv.text.includes("shown")]).toEqual([true, false]);
  });

  it("follow their variants, and a stale tab keeps newer names", async () => {
    await edit("child", { "name-0": "off", "name-1": "on" });
    const stale = await reader.get("/features/child/edit");
    await edit("child", { "name-0": "dark", seed: "other" });
    await (await stale.press("Save", { "name-1": "live" })).press("Save");
    expect((await flags()).child).toMatchObject({ variantNames: ["dark", "live"], seed: "other" });
    await reader.setConfig(
      rawConfig({ f: feature({ type: "number", variants: [1, 2, 3], variantNames: ["x", "y", "z"] }) }),
    );
    await edit("f", { "remove-1": "on" });
    expect((await flags()).f.variantNames).toEqual(["x", "z"]);
  });
});

describe("a flag that another needs", () => {
  it("takes the conditions along when a value is edited", async () => {
    const before = await tones("child");
    const preview = await reader.press("/features/parent/edit", "Preview", { "variant-1": "bee" });
    expect(preview.text("#followers")).toMatch(
      /rule 1 of child was edited \(the list for parent gained bee, and lost b\)/,
    );
    await preview.press("Save");
    expect([(await condition()).values, await tones("child")]).toEqual([["bee", "c"], before]);
  });

  it("cannot lose that variant, or be deleted", async () => {
    const where = /needed by rule 1 of child in production/i;
    expect((await edit("parent", { "remove-2": "on" })).text("#variants-error")).toMatch(where);
    expect((await reader.get("/features/parent/delete")).text("#errors")).toMatch(where);
  });
});

describe("seeds", () => {
  it("let a flag be renamed, and back, without moving anyone", async () => {
    const before = await tones("parent");
    expect(before.length).toBeGreaterThan(30);
    const preview = await reader.press("/features/parent/rename", "Preview", { key: "elder" });
    expect(preview.text(".impact")).toBe("Nobody changes, but programs that ask for parent get their fallback.");
    await rename("parent", "elder");
    expect([Object.keys(await flags()), (await condition()).input]).toEqual([["elder", "child"], "elder"]);
    expect(await tones("elder")).toEqual(before);
    expect((await reader.get("/history")).text()).toMatch(/Renamed parent to elder.*None of your users changed, but/);
    expect((await rename("elder", "child")).text("#key-error")).toContain("There is already a flag");
    await rename("elder", "parent");
    expect((await flags()).parent).not.toHaveProperty("seed");
  });

  it.each(["copy", "parent"])("are not shared with a duplicate called %s", async (key) => {
    await rename("parent", "elder");
    await reader.press("/new-flag?from=elder", "Duplicate flag", { key });
    expect(await tones(key)).not.toEqual(await tones("elder"));
    await edit(key, { seed: "parent" });
    expect(await tones(key)).toEqual(await tones("elder"));
  });

  it("follow the rule for keys", async () => {
    expect((await edit("parent", { seed: "a b" })).text("details[open] #seed-error")).not.toBe("");
  });
});
