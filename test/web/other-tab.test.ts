// Each form is opened, the config is changed elsewhere, and the form is saved twice.
import { beforeEach, describe, expect, it } from "vitest";
import { fingerprint } from "../../src/web/forms/fingerprint.ts";
import { useApp } from "../support/app.js";
import { feature, rawConfig, rule, schedule, select, split, when } from "../support/configs.js";

const app = useApp({ RATE_LIMIT: "off" });
const TIER = "/features/tier/in/production";
const VARIANTS = ["free", "trial", "pro", "max"];
const GONE = "has been changed or removed";
let reader;
beforeEach(async () => {
  reader = await app.signIn();
});

const configWith = (tier) =>
  rawConfig({ child: feature(), tier: feature({ type: "string", variants: VARIANTS, ...tier }) });
const setTier = (tier) => reader.setConfig(configWith(tier));
const tier = async () => (await reader.config()).features.tier;
const targeting = async (key = "tier") => (await reader.config()).features[key].targeting.production;
const remove = (variant) =>
  reader.press("/features/tier/edit", "Save", { [`remove-${VARIANTS.indexOf(variant)}`]: "on" });
const ruleFor = (key, selection = 1) => rule(when("key", "IsOneOf", key), select(selection));

async function open(path, tier) {
  await setTier(tier);
  return reader.get(path);
}

async function saveTwice(page, label, changes) {
  const first = await page.press(label, changes);
  return [first, await first.press(label)];
}

describe("Only if", () => {
  const ONLY_IF = "/features/child/in/production/only-if";

  it("follows the variant that is needed", async () => {
    const form = await open(ONLY_IF);
    await remove("trial");
    await saveTwice(form, "Add prerequisite", { needs: "tier:3" });
    expect((await targeting("child")).rules[0].values).toEqual(["pro"]);
  });

  it("follows the variant for everyone else", async () => {
    const form = await open(`${TIER}/only-if`);
    await remove("trial");
    await saveTwice(form, "Add prerequisite", { needs: "child:2", otherwise: "3" });
    expect((await targeting()).rules[0].resolution).toEqual(select(2));
  });

  it.each([
    [ONLY_IF, { needs: "tier:3" }],
    [`${TIER}/only-if`, { needs: "child:2", otherwise: "3" }],
  ])("refuses at %s once the variant is gone", async (path, chosen) => {
    const form = await open(path);
    await remove("pro");
    const [first, second] = await saveTwice(form, "Add prerequisite", chosen);
    expect([first.text("#errors"), second.status]).toEqual([expect.stringContaining(GONE), 422]);
    expect(first.text()).not.toContain("Everything you entered is still here");
  });

  it("takes bare positions only while they still mean the same", async () => {
    const bare = { needs: "tier:3", "seen-needs": undefined, "seen-variants": undefined };
    const stale = await open(ONLY_IF);
    await reader.press(ONLY_IF, "Add prerequisite", bare);
    expect((await targeting("child")).rules[0].values).toEqual(["pro"]);
    await remove("trial");
    expect((await saveTwice(stale, "Add prerequisite", bare))[1].status).toBe(422);
  });
});

describe("what is served", () => {
  const DEFAULT = `${TIER}/default`;
  const later = (resolution) => ({ resolution: schedule(select(1), ["2090-01-01T09:00:00Z", resolution]) });

  it.each([
    ["a variant", {}, { serve: "3" }],
    ["a weight", {}, { serve: "distribution", "weight-0": "60", "weight-2": "40" }],
    ["a step", later(select(2)), { "step-1-serve": "3" }],
  ])("goes on refusing %s that is gone", async (_, saved, typed) => {
    const form = await open(DEFAULT, saved);
    await remove("pro");
    const [first, second] = await saveTwice(form, "Save default", typed);
    expect(first.text("#errors")).toContain(GONE);
    expect([second.status, (await second.press("Save default")).status]).toEqual([422, 422]);
  });

  it("does not ramp to another variant than the one chosen", async () => {
    const form = await open(DEFAULT);
    await remove("pro");
    const chosen = { serve: "schedule", "ramp-from": "2", "ramp-to": "3" };
    const [, second] = await saveTwice(form, "Fill in the steps", chosen);
    expect(second.texts(".schedule-step")).toEqual([]);
  });

  it("keeps a step's new weights that look like the old ones once the variants are swapped", async () => {
    const form = await open(DEFAULT, later(split([0, 0, 30, 70])));
    await setTier({ variants: ["free", "trial", "max", "pro"], ...later(split([0, 0, 70, 30])) });
    await saveTwice(form, "Save default", { "step-1-weight-2": "70", "step-1-weight-3": "30" });
    expect((await targeting()).resolution.steps[1].resolution).toEqual(split([0, 0, 30, 70]));
  });
});

describe("a rule", () => {
  const rules = [ruleFor("a", 3), ruleFor("b", 4)];

  it("is still itself when its variant is renumbered", async () => {
    const list = await open("/features/tier", { rules });
    const [edit, drop] = [await list.follow("Edit rule 1"), await list.follow("Delete rule 2")];
    await remove("trial");
    await saveTwice(edit, "Save rule", { description: "mine" });
    await saveTwice(drop, "Delete rule");
    expect((await targeting()).rules).toMatchObject([{ description: "mine", resolution: select(2) }]);
  });

  it("is found by the fingerprint of its stored form", async () => {
    const form = await open(`${TIER}/rules/2`, { rules });
    const stored = (await targeting()).rules;
    await form.press("Save rule", { "seen-rule": fingerprint(stored[1]), description: "mine" });
    expect((await targeting()).rules).toMatchObject([{}, { description: "mine" }]);
  });
});

describe("the order of rules", () => {
  const [a, b, c, d] = ["a", "b", "c", "d"].map((key) => ruleFor(key));
  const keys = async () => (await targeting()).rules.map(({ values }) => values).join("");

  it.each([
    ["deleted", [b, c], "3,1,2", "cb"],
    ["added", [d, a, b, c], "3,1,2", "dcab"],
    ["edited", [a, b, ruleFor("c", 2)], "3,1,2", "cab"],
    ["moved", [b, a, c], "3,1,2", "cab"],
    ["moved, and none here", [b, a, c], "1,2,3", "bac"],
  ])("is kept when a rule was %s", async (_, rules, order, expected) => {
    const form = await open("/features/tier", { rules: [a, b, c] });
    await setTier({ rules });
    await saveTwice(form, "Save", { order });
    expect(await keys()).toBe(expected);
  });

  it("is dropped, with the reason, when the rules cannot be told apart", async () => {
    const form = await open("/features/tier", { rules: [a, b, c] });
    await setTier({ rules: [a, d] });
    const [first] = await saveTwice(form, "Save", { order: "3,1,2" });
    expect([first.text("#errors"), await keys()]).toEqual([expect.stringContaining("Move them again"), "ad"]);
  });

  it("is taken with one fingerprint for the whole list", async () => {
    const form = await open("/features/tier", { rules: [a, b] });
    const seen = fingerprint((await targeting()).rules.map(fingerprint));
    await form.press("Save", { order: "2,1", "seen-rules": seen });
    expect(await keys()).toBe("ba");
  });
});

describe("a flag's details", () => {
  it("keep a variant that was made the default here and removed there", async () => {
    const form = await open("/features/tier/edit");
    await remove("pro");
    await saveTwice(form, "Save", { default: "2" });
    const { variants, defaultSelection } = await tier();
    expect(variants[defaultSelection - 1]).toBe("pro");
  });

  it("keep a newer order of the variants", async () => {
    const form = await open("/features/tier/edit");
    await setTier({ variants: VARIANTS.toReversed() });
    await saveTwice(form, "Save", { description: "mine" });
    expect(await tier()).toMatchObject({ description: "mine", variants: VARIANTS.toReversed() });
  });
});

describe("a check", () => {
  const tick = (...values) => Object.fromEntries(values.map((value) => [`value-${fingerprint(value)}`, "on"]));

  it("is refused while a value that is gone is ticked", async () => {
    const form = await open("/checks/new?feature=tier");
    await reader.press("/features/tier/edit", "Save", { "variant-2": "Pro" });
    const [, second] = await saveTwice(form, "Save check", { gets: "never", ...tick("pro", "max") });
    expect(second.text("#errors")).toContain(GONE);
    await second.press("Save check", { [Object.keys(tick("pro"))[0]]: undefined, ...tick("Pro") });
    expect((await reader.config()).checks[0].serves).toEqual(["free", "trial"]);
  });

  it("is not moved to another flag or environment when its own is gone", async () => {
    const form = await reader.get("/checks/new?feature=new-checkout&env=development");
    await setTier();
    const [, second] = await saveTwice(form, "Save check", tick(true));
    expect([second.status, second.fields()]).toMatchObject([422, { feature: "", env: "" }]);
  });
});

it("makes no key for another environment when the one chosen is gone", async () => {
  const form = await reader.get("/connect");
  await setTier();
  const [, second] = await saveTwice(form, "Create key", { environment: "development" });
  expect([second.status, second.text("#new-key")]).toEqual([422, ""]);
});
