// LaunchDarkly files as written, random ones, and its Node SDK asked directly.

import { deserializePoll } from "@launchdarkly/js-server-sdk-common";
import { init } from "@launchdarkly/node-server-sdk";
import fc from "fast-check";
import { edits, usersFrom } from "./tools.js";

export const clause = (attribute, op, values, rest) => ({ contextKind: "user", attribute, op, values, ...rest });
export const inSegment = (key, negate = false) => clause("segmentMatch", "segmentMatch", [key], { negate });
export const rollout = (weights, rest) => ({
  rollout: { variations: weights.map((weight, variation) => ({ variation, weight })), ...rest },
});
export const ldFlag = (rest) => ({
  on: true,
  salt: "s",
  variations: [false, true],
  offVariation: 0,
  fallthrough: { variation: 0 },
  ...rest,
});
export const onIf = (...clauses) => ldFlag({ rules: [{ clauses, variation: 1 }] });
const keyed = (parts) =>
  Object.fromEntries(Object.entries(parts).map(([key, part]) => [key, { key, version: 1, ...part }]));
export const ldFile = (flags, segments = {}) => ({ flags: keyed(flags), segments: keyed(segments) });

export function ldContext({ key, "org.key": orgKey, "org.plan": orgPlan, "address.city": city, ...inputs }) {
  const user = { ...inputs, ...(city !== undefined && { address: { city } }), key: String(key) };
  const hasOrg = ["string", "number", "boolean"].includes(typeof orgKey) && orgKey !== "";
  return hasOrg ? { kind: "multi", user, org: { key: String(orgKey), plan: orgPlan } } : { ...user, kind: "user" };
}

export async function oracle(file) {
  const { flags, segments } = deserializePoll(JSON.stringify(file));
  const client = init("none", {
    sendEvents: false,
    logger: { debug() {}, info() {}, warn() {}, error() {} },
    updateProcessor: (_, store, ready) => ({
      start: () => store.init({ features: flags, segments }, ready),
      stop() {},
      close() {},
    }),
  });
  client.on("error", () => {});
  await client.waitForInitialization({ timeout: 5 });
  return (key, user) => client.variation(key, ldContext(user), undefined);
}

const some = (...values) => fc.uniqueArray(fc.constantFrom(...values), { minLength: 1, maxLength: 2 });
const test = (attributes, ops, values) =>
  fc
    .tuple(fc.constantFrom(...attributes), fc.constantFrom(...ops), values, fc.constantFrom(false, false, true))
    .map(([[contextKind, attribute], op, values, negate]) => ({ contextKind, attribute, op, values, negate }));
const [KEY, ORG_KEY, A, B] = [
  ["user", "key"],
  ["org", "key"],
  ["user", "a"],
  [undefined, "b"],
];
const ANY = [A, A, B, KEY, ORG_KEY, ["org", "plan"], ["user", "/address/city"]];

const plainClause = fc.oneof(
  test(ANY, ["in"], some("pro", "Pro", "10", 10, true, "", "a@x.example")),
  test(ANY, ["in"], some("pro", "free")),
  test(ANY, ["startsWith", "endsWith", "contains"], some("p", "o", "@x.example", "1", 1)),
  test([A, B], ["matches"], some("^p.o$", "^\\d+$", "^..$", "(?=p)", "(", "\\s")),
  test([A, B, ORG_KEY], ["lessThan", "lessThanOrEqual", "greaterThan", "greaterThanOrEqual"], some(5, 10, "10")),
  test([A, B], ["before", "after"], some("2026-01-01T00:00:00Z", 1_767_225_600_000, 10, "2026-01-01")),
  test([A, B], ["semVerEqual", "semVerLessThan", "semVerGreaterThan"], some("2", "2.0.0-rc.1", "v2.0.0", "10.0.0")),
  fc.oneof(
    test([["user", "anonymous"]], ["in"], some(true, false)),
    test([["user", "kind"]], ["in", "startsWith"], some("user", "org")),
    test([A], ["someday"], some(1)),
  ),
);
const clauses = (...segments) =>
  fc.array(
    fc.oneof(
      { weight: 4, arbitrary: plainClause },
      ...segments.map((key) => fc.boolean().map((negate) => inSegment(key, negate))),
    ),
    { minLength: 1, maxLength: 2 },
  );
const bucketing = fc.constantFrom([], [], ["user", "a"], ["org"], ["org", "plan"], [undefined, "b"]);
const variation = fc.constantFrom(0, 0, 1, 1, 1, 2, 2, 2, 7);
const serving = fc.oneof(
  { weight: 3, arbitrary: fc.record({ variation }) },
  fc
    .tuple(
      fc.constantFrom([25_000, 75_000], [0, 50_000, 50_000], [50_000, 10_000], []),
      bucketing,
      fc.constantFrom({}, {}, { seed: 7 }, { kind: "experiment" }),
    )
    .map(([weights, [contextKind, bucketBy], rest]) => rollout(weights, { contextKind, bucketBy, ...rest })),
);
const rules = (...segments) =>
  fc.array(
    fc.tuple(clauses(...segments), serving).map(([clauses, rest]) => ({ clauses, ...rest })),
    { maxLength: 2 },
  );
const keys = fc.subarray(["1", "pro", "10"], { maxLength: 2 });
const segment = (...inner) =>
  fc.record({
    salt: fc.constant("t"),
    included: keys,
    excluded: keys,
    excludedContexts: keys.map((values) => [{ contextKind: "org", values }]),
    unbounded: fc.constantFrom(...Array(9).fill(false), true),
    rules: fc.array(
      fc
        .tuple(clauses(...inner), fc.constantFrom(undefined, undefined, 0, 40_000), bucketing)
        .map(([clauses, weight, [rolloutContextKind, bucketBy]]) => ({
          clauses,
          weight,
          rolloutContextKind,
          bucketBy,
        })),
      { maxLength: 1 },
    ),
  });
const on = fc.constantFrom(true, true, true, true, false);

export const pairs = edits(
  {
    on,
    salt: fc.constantFrom("s", "s2"),
    first: rules("s1", "lost"),
    second: rules(),
    fallthrough: serving,
    offVariation: fc.constantFrom(0, 2, null),
    targets: fc.array(fc.record({ values: keys, variation }), { maxLength: 2 }),
    contextTargets: fc.constantFrom(
      [],
      [],
      [
        { contextKind: "org", values: ["10"], variation: 2 },
        { contextKind: "user", values: [], variation: 1 },
      ],
    ),
    prerequisites: fc.constantFrom(
      [],
      [],
      [{ key: "parent", variation: 1 }],
      [{ key: "parent", variation: 0 }],
      [{ key: "lost", variation: 0 }],
    ),
    parent: fc.record({ on, rules: rules("s2"), fallthrough: serving }),
    s1: segment("s2"),
    s2: segment(),
  },
  ({ first, second, parent, s1, s2, ...flag }) =>
    ldFile(
      {
        child: ldFlag({ ...flag, variations: ["x", "y", { z: 1 }], rules: [...first, ...second] }),
        // The kind has to be named for `org.…` inputs to belong to it.
        parent: ldFlag({
          ...parent,
          variations: [false, true, true],
          contextTargets: [{ contextKind: "org", values: [], variation: 0 }],
        }),
      },
      { s1, s2 },
    ),
);

const VALUES = [
  "pro",
  "Pro",
  "free",
  "10",
  10,
  5,
  7.5,
  true,
  false,
  "",
  "a@x.example",
  "😀",
  "p\ro",
  "2.0.0",
  "v2.0.0",
  "2.1",
  "2025-06-01T00:00:00Z",
  "2027-01-01T00:00:00+01:00",
  ["pro", 10],
  ["free", "pro"],
  [],
];
export const user = usersFrom({
  key: ["1", "2", "3", "10", "pro", "a@x.example"],
  a: VALUES,
  b: VALUES,
  anonymous: [true, false, "yes"],
  "org.key": ["10", 10, "pro", "7", ""],
  "org.plan": ["pro", 10],
  "address.city": ["pro", "free"],
});
