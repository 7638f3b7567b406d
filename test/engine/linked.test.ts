// Segments, prerequisites, schedules, names and seeds, through the library.
import fc from "fast-check";
import murmur from "murmurhash3js";
import { describe, expect, it, vi } from "vitest";
import { createEvaluator, parseConfig } from "../../src/index.ts";
import * as arbitrary from "../support/arbitraries.js";
import {
  feature,
  inSegment,
  notInSegment,
  rawConfig,
  rule,
  schedule,
  select,
  serves,
  split,
  times,
  when,
} from "../support/configs.js";
import * as linked from "../support/linked-arbitraries.js";

const evaluatorOf = (features, segments, now) =>
  createEvaluator(parseConfig({ ...rawConfig(features), segments }), { now });
const holds = (condition, context, segments, others) =>
  evaluatorOf({ ...others, flag: feature({ rules: [rule(condition)] }) }, segments).getVariant("flag", "production", {
    key: 1,
    ...context,
  });
const staff = { rules: [when("email", "EndsWith", "@acme.example")] };

it.each([
  ["VersionEquals", "2", "v2.0.0+7", true],
  ["VersionEquals", "2", "2.0.0-rc.1", false],
  ["VersionEquals", "2", "two", false],
  ["VersionAbove", "1.9", "1.10", true],
  ["VersionAbove", "1.9", "1.9.0", false],
  ["VersionAtMost", "1.9", "1.9.0", true],
  ["VersionAtMost", "1.9", "1.10", false],
  ...["", 0, false, [], {}].map((x) => ["Exists", true, x, true]),
  ["Exists", true, null, false],
  ["Exists", false, undefined, true],
  ["Exists", false, 0, false],
])("%s %j on %j is %s", (operator, value, x, expected) => {
  expect(holds(when("x", operator, value), { x })).toBe(expected);
});

describe("a segment", () => {
  it("is negated as a whole, also inside another and for a missing input", () => {
    const segments = { staff, outsiders: { rules: [notInSegment("staff")] } };
    const answers = (context) =>
      [
        notInSegment("staff"),
        inSegment("outsiders"),
        notInSegment("outsiders"),
        notInSegment("staff", "outsiders"),
      ].map((condition) => holds(condition, context, segments));
    expect(answers({})).toEqual([true, true, false, false]);
    expect(answers({ email: "a@acme.example" })).toEqual([false, false, true, false]);
  });

  it("with no rules has nobody in it", () => {
    const segments = { empty: { rules: [] } };
    expect([holds(inSegment("empty"), {}, segments), holds(notInSegment("empty"), {}, segments)]).toEqual([
      false,
      true,
    ]);
  });
});

it("compares what a parent serves as JSON", () => {
  const servesOf = (variant, wanted) =>
    holds(serves("parent", wanted), {}, undefined, { parent: feature({ type: "any", variants: [variant] }) });
  expect([servesOf(3, "3"), servesOf("A", "a"), servesOf({ a: 1, b: [2] }, { b: [2], a: 1 })]).toEqual([
    false,
    false,
    true,
  ]);
});

it("works out each segment and flag once, however many routes lead there", () => {
  const segments = Object.fromEntries(
    times(10, (n) => [`s${n}`, n === 0 ? staff : { rules: times(10, () => inSegment(`s${n - 1}`)) }]),
  );
  const ruleOf = (n) => rule(n === 0 ? inSegment("s9") : serves(`f${n - 1}`, true));
  const features = Object.fromEntries(times(10, (n) => [`f${n}`, feature({ rules: times(10, () => ruleOf(n)) })]));
  const flags = evaluatorOf(features, segments);
  const email = vi.fn(() => "a@cobalt.example");
  const context = Object.defineProperty({ key: 1 }, "email", { get: email });
  expect([flags.getVariant("f9", "production", context), email.mock.calls.length]).toEqual([false, 1]);
  const trace = flags.explain("f9", "production", context);
  expect([Object.keys(trace.segments).length, Object.keys(trace.prerequisites).length]).toEqual([10, 9]);
  expect(JSON.stringify(trace).length).toBeLessThan(100_000);
});

describe("a schedule", () => {
  const START = "2031-01-11T09:00:00+01:00";
  const ramp = feature({ resolution: schedule(select(1), [START, select(2)]) });

  it("begins a step at its very millisecond", () => {
    const at = (time) => evaluatorOf({ ramp }, undefined, () => time).explain("ramp", "production", { key: 1 });
    expect([at(Date.parse(START) - 1), at(Date.parse(START))]).toMatchObject([
      { variant: false, step: 1 },
      { variant: true, step: 2 },
    ]);
  });

  it("asks the time once an evaluation, and never where no schedule is involved", () => {
    const now = vi.fn(() => 0);
    const child = feature({ rules: [rule(serves("ramp", true))], resolution: ramp.targeting.production.resolution });
    const flags = evaluatorOf({ ramp, child, plain: feature({ rules: [rule(inSegment("staff"))] }) }, { staff }, now);
    const calls = (key) =>
      ["getVariant", "explain"].map((method) => {
        now.mockClear();
        flags[method](key, "production", { key: 1 });
        return now.mock.calls.length;
      });
    expect([calls("child"), calls("plain")]).toEqual([
      [1, 1],
      [0, 0],
    ]);
  });
});

it("picks the same users for a seed as for the key that it stands for", () => {
  const half = { resolution: split([50, 50]) };
  const flags = evaluatorOf({ old: feature(half), renamed: feature({ ...half, seed: "old" }), other: feature(half) });
  const picks = (key) => times(60, (user) => flags.getVariant(key, "production", { key: user }));
  expect(picks("renamed")).toEqual(picks("old"));
  expect(picks("other")).not.toEqual(picks("old"));
});

/** docs/format.md, read word for word, with nothing prepared or remembered. */
function naiveVariant(config, flagKey, context, time) {
  const all = ({ and = [], ...first }) => [first, ...and].every(conditionHolds);
  const isIn = (key) => config.segments[key].rules.some(all);
  function conditionHolds({ input, operator, values }) {
    const isNegated = operator.startsWith("Not");
    if (operator.endsWith("InSegment")) return values.some(isIn) !== isNegated;
    if (operator.endsWith("FlagServes"))
      return values.includes(naiveVariant(config, input, context, time)) !== isNegated;
    return holds({ input, operator, values }, context);
  }
  const { variants, seed = flagKey, targeting } = config.features[flagKey];
  const { rules, rulesEnabled, resolution: fallback } = targeting.production;
  const chosen = (rulesEnabled && rules.find(all)?.resolution) || fallback;
  const resolution = chosen.steps?.findLast(({ at }) => !at || Date.parse(at) <= time).resolution ?? chosen;
  if (resolution.type !== "distribution") return resolution.variant ?? variants[resolution.selection - 1];
  const by = resolution.by === "n.y" ? context.n.y : context[resolution.by];
  const subject = by === "" || by === undefined || typeof by === "object" ? context.key : by;
  let bucket = murmur.x86.hash32(Buffer.from(`${seed}:${subject}`).toString("latin1")) % 10_000;
  return variants.find((_, position) => {
    bucket -= Math.round(resolution.distribution[position] * 100);
    return bucket < 0;
  });
}

it("agrees with a naive reading of the format", () => {
  const instant = fc.constantFrom(...linked.INSTANTS);
  const property = fc.property(linked.config, arbitrary.context, instant, (config, context, time) => {
    const flags = createEvaluator(parseConfig(config), { now: () => time });
    for (const key of linked.FLAGS) {
      const expected = naiveVariant(config, key, context, time);
      expect(flags.getVariant(key, "production", context)).toBe(expected);
      expect(flags.explain(key, "production", context).variant).toBe(expected);
    }
  });
  fc.assert(property, { numRuns: 250 });
});
