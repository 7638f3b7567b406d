// The same flag in each library's own terms, all offline. A case is a list of rules, each serving its own name, and
// then either a 50/50 split between "a" and "b" or plain "a". Each library gets the context in the shape it expects.
// A case may begin with a parent flag, on for those who meet `needs`, and a `segment`, whose members get "member".
import { GrowthBookClient } from "@growthbook/growthbook";
import * as launchDarkly from "@launchdarkly/node-server-sdk";
import { TestData } from "@launchdarkly/node-server-sdk/integrations";
import { FlagdCore } from "@openfeature/flagd-core";
import { InMemStorageProvider, Unleash } from "unleash-client";
import * as library from "../../dist/index.js";
import { feature, rule } from "../support/configs.js";

const variantsOf = (rules) => ["a", "b", "unmet", "member", ...rules.map(({ serves }) => serves)];

/** The second argument is the library of another checkout, to measure that instead. */
export function ours({ rules, isSplit, needs, segment }, { createEvaluator, parseConfig } = library) {
  const variants = variantsOf(rules);
  const linking = [
    { serves: "unmet", input: "parent", operator: "NotFlagServes", values: [true] },
    { serves: "member", operator: "InSegment", values: ["staff"] },
  ];
  const production = {
    rulesEnabled: true,
    rules: (needs ? linking : rules).map(({ serves, ...condition }) => ({
      ...condition,
      resolution: { type: "selection", selection: variants.indexOf(serves) + 1 },
    })),
    resolution: isSplit
      ? { type: "distribution", distribution: variants.map((_, position) => (position < 2 ? 50 : 0)) }
      : { type: "selection", selection: 1 },
  };
  const flags = createEvaluator(
    parseConfig({
      environments: { production: {} },
      ...(needs && { segments: { staff: { rules: segment } } }),
      features: {
        checkout: { type: "string", variants, targeting: { production } },
        ...(needs && { parent: feature({ rules: [rule(needs)] }) }),
      },
    }),
  );
  return {
    shape: (user) => user,
    evaluate: (context) => flags.getVariant("checkout", "production", context, "fallback"),
  };
}

function flagd({ rules, isSplit, needs }) {
  if (needs || rules.some(({ operator }) => operator === "MatchesPattern")) return undefined;
  const tests = {
    IsOneOf: (input, values) => (values.length === 1 ? { "==": [input, values[0]] } : { in: [input, values] }),
    EndsWith: (input, [end]) => ({ ends_with: [input, end] }),
    GreaterThan: (input, [bound]) => ({ ">": [input, bound] }),
    VersionAtLeast: (input, [bound]) => ({ sem_ver: [input, ">=", bound] }),
    // It has no dates, but compares these ones correctly as text.
    After: (input, [bound]) => ({ ">": [input, bound] }),
  };
  const branches = rules.flatMap(({ input, operator, values, serves }) => [
    tests[operator]({ var: input }, values),
    serves,
  ]);
  const last = isSplit
    ? {
        fractional: [
          ["a", 50],
          ["b", 50],
        ],
      }
    : "a";
  const variants = Object.fromEntries(variantsOf(rules).map((name) => [name, name]));
  const checkout = {
    state: "ENABLED",
    variants,
    defaultVariant: "a",
    ...(rules.length > 0 && { targeting: { if: [...branches, last] } }),
  };
  const core = new FlagdCore();
  core.setConfigurations(JSON.stringify({ flags: { checkout } }));
  return {
    shape: ({ key, ...user }) => ({ targetingKey: key, ...user }),
    evaluate: (context) => core.resolveStringEvaluation("checkout", "fallback", context).value,
  };
}

function growthBook({ rules, isSplit, needs, segment }) {
  const tests = {
    IsOneOf: (values) => ({ $in: values }),
    EndsWith: ([end]) => ({ $regex: `${end.replaceAll(".", "\\.")}$` }),
    GreaterThan: ([bound]) => ({ $gt: bound }),
    VersionAtLeast: ([bound]) => ({ $vgte: bound }),
    After: ([bound]) => ({ $gt: bound }),
    MatchesPattern: ([pattern]) => ({ $regex: pattern }),
  };
  const conditionOf = ({ input, operator, values }) => ({ [input]: tests[operator](values) });
  // Its conditional saved groups reach the SDK written out in each rule.
  const linking = needs && [
    { parentConditions: [{ id: "parent", condition: { value: false } }], force: "unmet" },
    { condition: { $or: segment.map(conditionOf) }, force: "member" },
  ];
  const parent = needs && { defaultValue: false, rules: [{ condition: conditionOf(needs), force: true }] };
  const forced = linking ?? rules.map((each) => ({ condition: conditionOf(each), force: each.serves }));
  const split = isSplit ? [{ variations: ["a", "b"], weights: [0.5, 0.5], hashAttribute: "key", hashVersion: 2 }] : [];
  const client = new GrowthBookClient().initSync({
    payload: { features: { checkout: { defaultValue: "a", rules: [...forced, ...split] }, ...(needs && { parent }) } },
  });
  return {
    shape: (attributes) => ({ attributes }),
    evaluate: (context) => client.getFeatureValue("checkout", "fallback", context),
  };
}

async function unleash({ rules, isSplit, needs, segment }) {
  const tests = {
    IsOneOf: (values) => ({ operator: "IN", values }),
    EndsWith: (values) => ({ operator: "STR_ENDS_WITH", values }),
    GreaterThan: ([value]) => ({ operator: "NUM_GT", value }),
    VersionAtLeast: ([value]) => ({ operator: "SEMVER_LT", value, inverted: true }),
    After: ([value]) => ({ operator: "DATE_AFTER", value }),
    MatchesPattern: ([value]) => ({ operator: "REGEX", value }),
  };
  const strategy = (constraints, names) => ({
    name: "default",
    parameters: {},
    constraints,
    variants: names.map((name) => ({ name, weight: 1000 / names.length, stickiness: "userId" })),
  });
  const constraintOf = ({ input, operator, values }) => ({ contextName: input, ...tests[operator](values) });
  // Its segments join conditions with "and", so each of our segment's rules is a segment there.
  const segments = (segment ?? []).map((each, id) => ({ id, constraints: [constraintOf(each)] }));
  const strategies = [
    ...segments.map(({ id }) => ({ ...strategy([], ["member"]), segments: [id] })),
    ...rules.map((each) => strategy([constraintOf(each)], [each.serves])),
    strategy([], isSplit ? ["a", "b"] : ["a"]),
  ];
  const checkout = {
    name: "checkout",
    enabled: true,
    strategies,
    ...(needs && { dependencies: [{ feature: "parent" }] }),
  };
  const parent = needs && { name: "parent", enabled: true, strategies: [strategy([constraintOf(needs)], [])] };
  const unmet = { name: "unmet", enabled: false };
  // With no refresh and no metrics, the required URL is never called.
  const client = new Unleash({
    appName: "bench",
    url: "http://127.0.0.1/",
    refreshInterval: 0,
    disableMetrics: true,
    skipInstanceCountWarning: true,
    storageProvider: new InMemStorageProvider(),
    bootstrap: { data: needs ? [checkout, parent] : [checkout], segments },
  });
  await new Promise((resolve) => client.once("ready", resolve));
  return {
    // Its date operators read only the context's time.
    shape: ({ key, ...properties }) => ({ userId: key, properties, currentTime: properties.signedUp }),
    evaluate: (context) => client.getVariant("checkout", context, unmet).name,
    close: () => client.destroy(),
  };
}

async function launchDarklySdk({ rules, isSplit, needs, segment }) {
  const operators = {
    IsOneOf: "in",
    EndsWith: "endsWith",
    GreaterThan: "greaterThan",
    MatchesPattern: "matches",
    VersionAtLeast: "semVerLessThan",
    After: "after",
  };
  const variations = variantsOf(rules);
  const data = new TestData();
  const clausesOf = ({ input, operator, values }) => [
    { attribute: input, op: operators[operator], values, negate: operator === "VersionAtLeast" },
  ];
  const common = { version: 1, on: true, salt: "salt" };
  if (needs) {
    await data.usePreconfiguredSegment({
      ...common,
      key: "staff",
      rules: segment.map((each, id) => ({ id: String(id), clauses: clausesOf(each) })),
    });
    await data.usePreconfiguredFlag({
      ...common,
      key: "parent",
      variations: [false, true],
      rules: [{ id: "needs", variation: 1, clauses: clausesOf(needs) }],
      fallthrough: { variation: 0 },
    });
  }
  const linking = needs && {
    prerequisites: [{ key: "parent", variation: 1 }],
    offVariation: variations.indexOf("unmet"),
    rules: [
      { id: "member", variation: variations.indexOf("member"), clauses: [{ op: "segmentMatch", values: ["staff"] }] },
    ],
  };
  await data.usePreconfiguredFlag({
    ...common,
    key: "checkout",
    variations,
    rules: rules.map((each) => ({
      id: each.serves,
      variation: variations.indexOf(each.serves),
      clauses: clausesOf(each),
    })),
    ...linking,
    fallthrough: isSplit
      ? { rollout: { variations: [0, 1].map((variation) => ({ variation, weight: 50_000 })) } }
      : { variation: 0 },
  });
  const options = {
    updateProcessor: data.getFactory(),
    sendEvents: false,
    diagnosticOptOut: true,
    logger: launchDarkly.basicLogger({ level: "none" }),
  };
  const client = launchDarkly.init("offline", options);
  await client.waitForInitialization({ timeout: 5 });
  return {
    isAsync: true,
    shape: (user) => ({ kind: "user", ...user }),
    evaluate: (context) => client.variation("checkout", context, "fallback"),
    close: () => client.close(),
  };
}

export const LIBRARIES = {
  "flag-playground": ours,
  "flagd-core": flagd,
  GrowthBook: growthBook,
  Unleash: unleash,
  LaunchDarkly: launchDarklySdk,
};
