import fc from "fast-check";
import murmur from "murmurhash3js";
import semver from "semver";
import { describe, expect, it } from "vitest";
import { Buckets } from "../../src/engine/buckets.ts";
import { readInstant } from "../../src/engine/values.ts";
import { createEvaluator, parseConfig } from "../../src/index.ts";
import buckets from "../cases/buckets.json";
import conditions from "../cases/conditions.json";
import * as arbitrary from "../support/arbitraries.js";
import { feature, override, rawConfig, rule, select, split, times, when } from "../support/configs.js";
import { configWith } from "../support/parsing.js";

const bucketOf = (featureKey, subject) => new Buckets(featureKey).of(subject);
const explain = (options, context) =>
  createEvaluator(configWith(options)).explain("flag", "production", context, "fallback");
const holds = (condition, context) => explain({ rules: [rule(condition)] }, context).variant;

describe("conditions", () => {
  it.each(conditions)("$name", ({ condition, context, holds: expected }) => {
    expect(holds(condition, context)).toBe(expected);
  });

  it.each([
    ["Contains", "LL", "hello", true],
    ["NotContains", "x", "hello", true],
    ["StartsWith", "he", "Hello", true],
    ["StartsWith", "lo", "hello", false],
    ["StartsWith", "ΚΩΣ", "ΚΩΣΤΑΣ", true],
    ["Contains", "ΩΣ", "κωστας", true],
    ["EndsWith", "Σ", "ΚΩΣΤΑΣ", true],
    ["IsOneOf", "κωστασ", "ΚΩΣΤΑΣ", true],
    ["NotStartsWith", "κως", "ΚΩΣΤΑΣ", false],
    ["NotStartsWith", "he", "hello", false],
    ["EndsWith", "e", "caf\u0065\u0301", false],
    ["EndsWith", "k", "\u212a", true],
    ["NotEndsWith", "lo", "hello", false],
    ["NotMatchesPattern", "^h", "hello", false],
    ["MatchesPattern", "^4$", 4, true],
    ["GreaterThan", 5, 5, false],
    ["GreaterThanOrEqual", 5, "5.0", true],
    ["LessThan", "-1.5", -2, true],
    ["LessThanOrEqual", 5, 5, true],
    ["LessThan", 5, true, false],
    ["GreaterThan", 5, "0x10", false],
    ["GreaterThan", 5, [1, null, 9], true],
    ["VersionAtLeast", "2", "2.0.0+build.5", true],
    ["VersionAtLeast", "2.0.0-rc.2", "2.0.0-rc.10", true],
    ["VersionBelow", "2.1", 2, true],
    ["VersionBelow", "2.1", "1.2.3.4", false],
    ["Before", "2026-03-01", "2026-03-01T00:00:00Z", false],
    ["After", "2026-03-01", "2026-03-01T00:00:00.001", true],
    ["After", "2026-03-01T00:00:00Z", "2026-02-28T23:00:00-02:00", true],
    ["After", "2026-03-01T00:00:00Z", "2026-03-01T01:00:00+02:00", false],
    ["After", "2026-03-01T03:15:00Z", "2026-03-01T00:00:00-03:30", true],
    ["Before", "2026-02-28T23:00:00-02:00", "2026-03-01T00:30:00Z", true],
    ["After", "2020-01-01", "2026-02-30", false],
    ["After", "2020-01-01", "03/04/2026", false],
    ["Before", "1900-01-01", "0099-01-01", true],
  ])("%s %j on %j is %s", (operator, value, x, expected) => {
    expect(holds(when("x", operator, value), { key: "k", x })).toBe(expected);
  });

  it("reads an own property first, then a dotted path, and never a prototype", () => {
    const condition = when("user.role", "IsOneOf", "admin");
    expect(holds(condition, { key: 1, user: { role: "admin" } })).toBe(true);
    expect(holds(condition, { key: 1, "user.role": "guest", user: { role: "admin" } })).toBe(false);
    expect(holds(condition, { key: 1, "user.role": null, user: { role: "admin" } })).toBe(false);
    expect(holds(condition, Object.assign(Object.create({ "user.role": "admin" }), { key: 1 }))).toBe(false);
    expect(holds(when("role", "IsOneOf", "admin"), Object.assign(Object.create({ role: "admin" }), { key: 1 }))).toBe(
      false,
    );
    expect(holds(when("tags.length", "GreaterThan", 0), { key: 1, tags: ["a"] })).toBe(false);
    expect(holds(when("constructor.name", "IsOneOf", "Object"), { key: 1 })).toBe(false);
  });

  it("needs every condition of a rule", () => {
    const rules = [rule(when("a", "IsOneOf", 1), select(2), when("b", "IsOneOf", 1))];
    expect(
      [{ a: 1, b: 1 }, { a: 1 }, { b: 1 }].map((inputs) => explain({ rules }, { key: 1, ...inputs }).variant),
    ).toEqual([true, false, false]);
  });
});

describe("buckets", () => {
  it.each(buckets)("$feature and $key give $bucket", ({ feature: name, key, bucket }) => {
    const flags = createEvaluator(parseConfig(rawConfig({ [name]: feature({ resolution: split([50, 50]) }) })));
    expect(flags.explain(name, "production", { key })).toMatchObject({ bucket, variant: bucket >= 5000 });
  });

  it("are murmur3 of the UTF-8 bytes, for any key", () => {
    const subject = fc.oneof(
      fc.string(),
      fc.string({ unit: "binary" }),
      fc.constant("\ud800"),
      fc.double(),
      fc.boolean(),
    );
    const property = fc.property(fc.stringMatching(/^[a-z][\w.-]{0,12}$/), subject, (name, key) => {
      expect(bucketOf(name, key)).toBe(murmur.x86.hash32(Buffer.from(`${name}:${key}`).toString("latin1")) % 10_000);
    });
    fc.assert(property, { numRuns: 1000 });
  });

  it("orders versions as the semver library does, and reads dates as Date does", () => {
    const part = fc.constantFrom("0", "1", "10", "9", "01", "12345678901");
    const version = fc.tuple(part, part, part, fc.constantFrom("", "", "-rc.1", "-rc.10", "-1"));
    const written = version.map(([major, minor, patch, preRelease]) => `${major}.${minor}.${patch}${preRelease}`);
    fc.assert(
      fc.property(
        written.filter((bound) => semver.valid(bound)),
        written,
        (bound, x) => {
          expect(holds(when("x", "VersionAtLeast", bound), { key: 1, x })).toBe(
            Boolean(semver.valid(x)) && semver.gte(x, bound),
          );
        },
      ),
    );
    const digits = (max, width) => fc.integer({ min: 0, max }).map((number) => String(number).padStart(width, "0"));
    const year = fc.oneof(digits(9999, 4), fc.constantFrom("0000", "0004", "1900", "2000", "2024"));
    const day = fc
      .tuple(year, digits(13, 2), fc.oneof(digits(32, 2), fc.constant("29")))
      .map((parts) => parts.join("-"));
    const property = fc.property(day, (text) => {
      const time = Date.parse(`${text}T00:00:00Z`);
      const isReal = !Number.isNaN(time) && new Date(time).toISOString().startsWith(text);
      expect(readInstant(text)).toBe(isReal ? time : undefined);
    });
    fc.assert(property, { numRuns: 2000 });
    const zones = { "": "Z", z: "Z", "+01": "+01:00", "-0330": "-03:30", "+05:45": "+05:45" };
    for (const time of ["09:30", "09:30:15", "09:30:15.5", "09:30:15,250", "09:30:15.007000"]) {
      for (const [zone, inFull] of Object.entries(zones))
        expect(readInstant(`2026-03-01 ${time}${zone}`)).toBe(
          Date.parse(`2026-03-01T${time.replace(",", ".")}${inFull}`),
        );
    }
  });

  it("give each variant exactly weight × 100 buckets", () => {
    const { bucket } = explain({ resolution: split([50, 50]) }, { key: "edge" });
    const at = (first) =>
      explain({ resolution: split([first / 100, (10_000 - first) / 100]) }, { key: "edge" }).variant;
    expect([at(bucket), at(bucket + 1)]).toEqual([true, false]);
  });

  it("only add users to the last variant as its share grows", () => {
    const on = (share) => times(300, (key) => explain({ resolution: split([100 - share, share]) }, { key }).variant);
    const [few, many] = [on(10), on(40)];
    expect(few.filter(Boolean).length).toBeGreaterThan(10);
    expect(few.every((isOn, user) => !isOn || many[user])).toBe(true);
  });

  it("hash the `by` input where it is usable, and otherwise the key", () => {
    const by = (company) => explain({ resolution: split([50, 50], "company") }, { key: "k", company });
    expect(by(0)).toMatchObject({ bucket: bucketOf("flag", 0), subject: { input: "company", value: 0 } });
    for (const unusable of ["", null, undefined, ["a"], {}]) {
      expect(by(unusable)).toMatchObject({
        bucket: bucketOf("flag", "k"),
        subject: { input: "key", byUnusable: "company" },
      });
    }
  });
});

describe("evaluation", () => {
  it.each([
    ["nope", "nope", {}, "MissingContextKey"],
    ["nope", "nope", null, "MissingContextKey"],
    ["nope", "nope", { key: "" }, "MissingContextKey"],
    ["nope", "nope", { key: [] }, "ComplexContextKey"],
    ["nope", "nope", { key: 1n }, "ComplexContextKey"],
    ["constructor", "nope", { key: 0 }, "MissingFeature"],
    ["flag", "toString", { key: false }, "MissingEnvironment"],
  ])("serves the fallback for %s in %s: case %#", (name, environment, context, reason) => {
    const flags = createEvaluator(configWith());
    expect(flags.getVariant(name, environment, context, "fallback")).toBe("fallback");
    expect(flags.explain(name, environment, context, "fallback")).toEqual({
      variant: "fallback",
      variantIndex: 0,
      ruleIndex: 0,
      reason,
      rules: [],
    });
  });

  it("never throws, even for a context that does", () => {
    const context = {
      key: 1,
      get x() {
        throw new Error("not loaded");
      },
    };
    expect(explain({ rules: [rule(when("x", "NotIsOneOf", 1))] }, context)).toMatchObject({
      variant: false,
      reason: "DefaultResolution",
    });
  });

  it("traces every rule and condition", () => {
    const rules = [
      rule(when("plan", "NotIsOneOf", "free")),
      rule(when("x", "IsOneOf", 1)),
      rule(when("x", "LessThan", 5)),
    ];
    expect(explain({ rules }, { key: 1, x: 1 })).toMatchObject({
      reason: "MatchingRule",
      ruleIndex: 2,
      rules: [
        { status: "failed", conditions: [{ input: "plan", holds: false, problem: "absent" }] },
        { status: "matched", conditions: [{ actual: 1, holds: true }] },
        { status: "not-reached", holds: true },
      ],
    });
    const off = explain({ rules, rulesEnabled: false }, { key: 1, x: 1 });
    expect(off).toMatchObject({ variant: false, ruleIndex: 0, rules: times(3, () => ({ status: "skipped" })) });
    expect(off).not.toHaveProperty("bucket");
  });

  it("gives an override the position of the first equal variant, else 0", () => {
    const indexOf = (variant) =>
      explain({ type: "any", variants: [1, { a: 1, b: 2 }, { a: 1, b: 2 }], resolution: override(variant) }, { key: 1 })
        .variantIndex;
    expect([indexOf({ b: 2, a: 1 }), indexOf("1")]).toEqual([2, 0]);
  });

  it("cannot be changed through a value it served", () => {
    const flags = createEvaluator(configWith({ type: "any", variants: [{ limits: [1] }] }));
    expect(() => flags.getVariant("flag", "production", { key: 1 }).limits.push(2)).toThrow();
    expect(flags.getVariant("flag", "production", { key: 1 })).toEqual({ limits: [1] });
  });

  it("gives the same answer from getVariant and explain, and the trace accounts for it", () => {
    const property = fc.property(arbitrary.feature, arbitrary.context, (flag, context) => {
      const flags = createEvaluator(parseConfig(rawConfig({ flag })));
      const { variant, ruleIndex, rules } = flags.explain("flag", "production", context);
      expect(flags.getVariant("flag", "production", context)).toBe(variant);
      expect(ruleIndex).toBe(flag.targeting.production.rulesEnabled ? rules.findIndex((each) => each.holds) + 1 : 0);
    });
    fc.assert(property, { numRuns: 1000 });
  });

  it("compares text as the format defines it, whatever short cut is taken", () => {
    const text = fc.string({
      unit: fc.constantFrom("a", "A", "k", "K", "\u212a", "e", "\u0301", "é", "İ", "i", "Σ", "@", "["),
      maxLength: 4,
    });
    const fold = (value) => value.normalize("NFC").toLowerCase().replaceAll("ς", "σ");
    const definitions = {
      IsOneOf: (a, b) => a === b,
      Contains: (a, b) => a.includes(b),
      StartsWith: (a, b) => a.startsWith(b),
      EndsWith: (a, b) => a.endsWith(b),
    };
    // Long lists are indexed. Their values are longer, or one of them would nearly always match.
    const longer = fc.tuple(text, text, text).map((parts) => parts.join(""));
    const values = fc.oneof(
      fc.array(text, { minLength: 1, maxLength: 3 }),
      fc
        .tuple(fc.array(longer, { minLength: 40, maxLength: 60 }), fc.array(text, { maxLength: 2 }))
        .map((lists) => lists.flat()),
    );
    const property = fc.property(fc.oneof(text, longer), values, (x, values) => {
      for (const [operator, passes] of Object.entries(definitions)) {
        expect(holds(when("x", operator, ...values), { key: 1, x })).toBe(
          values.some((value) => passes(fold(x), fold(value))),
        );
      }
    });
    fc.assert(property, { numRuns: 2000 });
  });
});
