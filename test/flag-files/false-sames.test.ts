// The solver takes two tests with one id to be the same test. These edits change a test without changing how it reads.
import { expect, it } from "vitest";
import { flagdFlag, onIf, v } from "../support/flagd.js";
import * as growthBook from "../support/growthbook.js";
import * as launchDarkly from "../support/launchdarkly.js";
import { read, report } from "../support/tools.js";

const long = (middle) => "x".repeat(300) + middle + "x".repeat(100);
const byName = (rest) => ({ flags: { a: flagdFlag(v("colour"), rest) } });
const rest = (key) => ({
  items: [
    {
      key: "a",
      variations: [{ value: true }, { value: false }],
      environments: { production: launchDarkly.onIf(launchDarkly.inSegment(key)) },
    },
  ],
});
const inRemoteGroup = (id) => ({
  features: { a: growthBook.onIf({ id: { $inGroup: id } }) },
  savedGroups: { [long(1)]: { type: "remote" }, [long(2)]: { type: "remote" } },
});
const afterUnreadable = (value) => ({
  features: {
    parent: { defaultValue: 1, rules: "broken" },
    a: { defaultValue: false, rules: [{ parentConditions: [{ id: "parent", condition: { value } }], force: true }] },
  },
});
const needing = (variant) => ({
  version: 2,
  features: [
    { name: "parent", enabled: true, strategies: "broken" },
    {
      name: "a",
      enabled: true,
      strategies: [],
      dependencies: [{ feature: "parent", variants: [..."12345", variant] }],
    },
  ],
});

it.each([
  ["the values behind flagd's computed names", byName(), byName({ variants: { on: false, off: true } }), "changes"],
  ["the default behind them", byName(), byName({ defaultVariant: "on" }), "changes"],
  ["only their order", byName(), byName({ variants: { off: false, on: true } }), "same"],
  ["the middle of a long key of a LaunchDarkly segment", rest(long(1)), rest(long(2)), "unsure"],
  ["the middle of a long id of a GrowthBook group", inRemoteGroup(long(1)), inRemoteGroup(long(2)), "unsure"],
  [
    "what is wanted of a GrowthBook flag that cannot be read",
    afterUnreadable(long(1)),
    afterUnreadable(long(2)),
    "unsure",
  ],
  ["the last variant wanted of such an Unleash flag", needing("6"), needing("7"), "unsure"],
])("sees an edit to %s", async (_, before, after, verdict) => {
  expect((await report(before, after, { scope: { feature: "a" } })).verdict).toBe(verdict);
});

it("knows that starts_with can lack text to compare for some values of an input and not others", async () => {
  const targeting = { starts_with: [{ if: [{ "===": [{ cat: [v("plan"), "-plan"] }, "pro-plan"] }, 1, "s"] }, "s"] };
  const variants = { true: 1, false: 0, a: 2, b: 3 };
  const files = ["a", "b"].map((defaultVariant) => ({
    flags: { a: flagdFlag(targeting, { variants, defaultVariant }) },
  }));
  expect((await report(...files)).verdict).not.toBe("same");
});

it("does not take a name that is worked out for the time", async () => {
  const reading = (name) => ({ flags: { a: flagdFlag({ if: [{ var: { cat: [name] } }, "on", "off"] }) } });
  expect((await report(reading("x"), reading("y"))).flags[0].complete).toBe(true);
});

const isSmall = { "<": [v("seats"), 1] };
it.each([{ missing: ["plan", isSmall] }, { "===": [isSmall, true] }])(
  "knows that an operand of %j can throw",
  async (test) => {
    const files = [{ if: [test, "on", "on"] }, { if: [true, "on"] }].map((rule) => ({ flags: { a: flagdFlag(rule) } }));
    expect((await report(...files)).verdict).not.toBe("same");
  },
);

it.each([
  ["a path with a step that is worked out", { val: ["user", v("field")] }, true],
  ["a loop that looks only at its items", { some: [v("tags"), { "==": [v(""), "beta"] }] }, false],
])("knows whether %s may read other inputs", async (_, test, readsOthers) => {
  const { model } = (await read({ flags: { a: onIf(test) } })).flag("a");
  expect(model.rules[0].when.readsOthers).toBe(readsOthers);
});

it("does not pass over a share that spoils its split", async () => {
  const sharing = (...shares) => ({ flags: { a: flagdFlag({ fractional: [["on", 50], ...shares, ["off", 50]] }) } });
  expect((await report(sharing(), sharing("on"))).verdict).toBe("changes");
});

it.each([(text) => ({ starts_with: [v("plan"), text] }), (text) => ({ ends_with: [v("plan"), text] })])(
  "proves that a longer text adds nobody to a shorter one (%#)",
  async (has) => {
    const files = [has("a"), { or: [has("aba"), has("a")] }].map((test) => ({ flags: { a: onIf(test) } }));
    expect((await report(...files)).verdict).toBe("same");
  },
);
