import { expect, it } from "vitest";
import { formatConfig } from "../../src/format/config-text.ts";
import { parseConfig } from "../../src/index.ts";
import { feature, inSegment, rawConfig, rule, schedule, select, serves, times, when } from "../support/configs.js";

const needing = (parent, options) => feature({ rules: [rule(serves(parent, true))], ...options });
const chain = (length) => Object.fromEntries(times(length, (n) => [`f${n}`, n ? needing(`f${n - 1}`) : feature()]));
const nested = (length) =>
  Object.fromEntries(times(length, (n) => [`s${n}`, { rules: n ? [inSegment(`s${n - 1}`)] : [] }]));
const withSegments = (segments, features = {}) => ({ ...rawConfig(features), segments });
const scheduled = (...later) => rawConfig({ a: feature({ resolution: schedule(select(1), ...later) }) });
const at = (time) => [time, select(2)];

it.each([
  ["a missing parent", rawConfig({ a: needing("b") }), /no flag "b" \(a → b\)/],
  ["a flag that needs itself", rawConfig({ a: needing("a") }), /a → a/],
  ["a switched-off cycle", rawConfig({ a: needing("b"), b: needing("a", { rulesEnabled: false }) }), /a → b → a/],
  ["a long chain of flags", rawConfig(chain(11)), /10 deep: f10 → .* → f0/],
  [
    "a parent's value of another type",
    rawConfig({ a: feature(), b: feature({ rules: [rule(serves("a", "true"))] }) }),
    /boolean flag/,
  ],
  ["a misspelt segment", withSegments({ staff: { rules: [] }, b: { rules: [inSegment("staf")] } }), /mean "staff"/],
  ["a segment that every object has", withSegments({ b: { rules: [inSegment("constructor")] } }), /no segment/],
  [
    "a cycle of segments",
    withSegments({ a: { rules: [inSegment("b")] }, b: { rules: [inSegment("a")] } }),
    /a → b → a/,
  ],
  ["a long chain of segments", withSegments(nested(11)), /10 deep/],
  ["a segment that names a flag", withSegments({ s: { rules: [serves("a", true)] } }, { a: feature() }), /not flags/],
  ["a step with no zone", scheduled(at("2031-01-11T09:00:00")), /zone/],
  ["steps in order only as text", scheduled(at("2031-01-11T08:30:00Z"), at("2031-01-11T09:00:00+01:00")), /later/],
  ["two steps at one instant", scheduled(at("2031-01-11T08:00:00Z"), at("2031-01-11T09:00:00+01:00")), /later/],
  ["a schedule in a step", scheduled(["2031-01-11T08:00:00Z", schedule(select(1))]), /steps\[1\]/],
  ["51 steps", scheduled(...times(50, (n) => at(new Date(n * 1e9).toISOString()))), /50/],
  ["one name for two variants", rawConfig({ a: feature({ variantNames: ["on", "on"] }) }), /variantNames/],
  ["too few names", rawConfig({ a: feature({ variantNames: ["on"] }) }), /variantNames/],
  ["Exists with text", rawConfig({ a: feature({ rules: [rule(when("x", "Exists", "yes"))] }) }), /true/],
])("refuses %s", (_, config, message) => expect(() => parseConfig(config)).toThrow(message));

it("takes neither two routes to one flag, nor opposite needs in two environments, for a cycle", () => {
  const diamond = { top: feature({ rules: [rule(serves("l", true)), rule(serves("r", true))] }), base: feature() };
  const config = rawConfig({ ...diamond, l: needing("base"), r: needing("base"), ...chain(10) });
  expect(Object.keys(parseConfig({ ...config, segments: nested(10) }).features)).toHaveLength(14);
  const [free, onA, onB] = [feature(), needing("a"), needing("b")].map(({ targeting }) => targeting.production);
  const crossed = {
    environments: { one: {}, two: {} },
    features: {
      a: feature({ targeting: { one: onB, two: free } }),
      b: feature({ targeting: { one: free, two: onA } }),
    },
  };
  expect(Object.keys(parseConfig(crossed).features)).toEqual(["a", "b"]);
});

it("leaves out of the file what is unused, and a segment condition's input", () => {
  expect(parseConfig(withSegments({}))).not.toHaveProperty("segments");
  const config = parseConfig(withSegments(nested(2), { a: feature({ rules: [rule(inSegment("s1"))] }) }));
  expect(config.features.a.targeting.production.rules[0].input).toBe("");
  expect(formatConfig(config)).not.toContain("input");
  expect(parseConfig(formatConfig(config))).toEqual(config);
});
