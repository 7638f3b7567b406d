// Unleash files as written, random ones, and its whole SDK asked directly.
import { EventEmitter } from "node:events";
import fc from "fast-check";
import { Unleash } from "unleash-client";
import { NOW } from "./groups.js";
import { edits, usersFrom } from "./tools.js";

export const constraint = (contextName, operator, given, rest) => ({
  contextName,
  operator,
  [Array.isArray(given) ? "values" : "value"]: given,
  ...rest,
});
export const when = (...constraints) => ({ name: "default", constraints });
export const rollout = (percent, stickiness = "default", rest = {}) => ({
  name: "flexibleRollout",
  parameters: { rollout: String(percent), stickiness, groupId: "a" },
  ...rest,
});
export const unleashFile = (features, segments) => ({
  version: 2,
  features: Object.entries(features).map(([name, feature]) => ({
    name,
    enabled: true,
    ...(Array.isArray(feature) ? { strategies: feature } : feature),
  })),
  segments,
});

export function oracle({ features, segments = [] }) {
  const served = features.map((feature) => ({
    ...feature,
    strategies: feature.strategies.filter(({ disabled }) => !disabled),
  }));
  const repository = Object.assign(new EventEmitter(), {
    getToggle: (name) => served.find((feature) => feature.name === name),
    getSegment: (id) => segments.find((segment) => segment.id === id),
  });
  const options = {
    appName: "test",
    url: "http://127.0.0.1/",
    disableAutoStart: true,
    disableMetrics: true,
    skipInstanceCountWarning: true,
  };
  const client = new Unleash({ ...options, repository });
  repository.emit("ready");
  return (name, { key, userId, sessionId, remoteAddress, ...properties }, at) => {
    try {
      const context = {
        userId: String(userId ?? "") || String(key),
        sessionId,
        remoteAddress,
        currentTime: new Date(at),
        properties,
      };
      const { name: variant, payload, enabled, feature_enabled } = client.getVariant(name, context);
      return enabled ? (payload ? { name: variant, payload } : variant) : feature_enabled;
    } catch {
      return undefined;
    }
  };
}

const some = (...values) => fc.uniqueArray(fc.constantFrom(...values), { maxLength: 2 });
const one = fc.constantFrom;
const test = (operators, given, fields = ["a", "a", "b", "userId"]) =>
  fc
    .tuple(
      one(...fields),
      one(...operators),
      given,
      fc.record({ inverted: one(false, false, true), caseInsensitive: fc.boolean() }),
    )
    .map((parts) => constraint(...parts));
const anyConstraint = fc.oneof(
  { weight: 3, arbitrary: test(["IN", "NOT_IN"], some("pro", "Pro", " free", "10", "true", "", " ", "free,pro")) },
  {
    weight: 2,
    arbitrary: test(["STR_STARTS_WITH", "STR_ENDS_WITH", "STR_CONTAINS"], some("p", "P", "o", "@x.example", "1")),
  },
  { weight: 2, arbitrary: test(["NUM_EQ", "NUM_GT", "NUM_GTE", "NUM_LT", "NUM_LTE"], one("10", 5, "0", "x")) },
  test(["SEMVER_EQ", "SEMVER_GT", "SEMVER_GTE", "SEMVER_LT", "SEMVER_LTE"], one("2.0.0", "v2.0.0", "2")),
  test(["REGEX"], one("^p.o$", "^\\d+$", "(")),
  test(["DATE_AFTER", "DATE_BEFORE"], one(new Date(NOW).toISOString(), "2020-01-01T00:00:00Z", "soon"), [
    "currentTime",
  ]),
  fc.oneof(
    test(["IN_CIDR"], some("10.0.0.0/8", "10.1.1.1"), ["remoteAddress"]),
    test(["SOMEDAY"], some("x")),
    test(["IN"], one("x")),
  ),
);
const constraints = fc.array(anyConstraint, { maxLength: 2 });
const stickiness = one("default", "default", "default", "userId", "sessionId", "b", "random");
const variants = fc.oneof(
  { weight: 2, arbitrary: fc.constant([]) },
  fc
    .tuple(
      one([500, 500], [100, 900], [1, 0], [0, 0]),
      fc.option(stickiness, { nil: undefined }),
      one([], [], [{ contextName: "a", values: ["pro", " free"] }]),
    )
    .map(([weights, stickiness, overrides]) => [
      { name: "x", weight: weights[0], stickiness },
      { name: "y", weight: weights[1], payload: { type: "string", value: "z" }, overrides },
    ]),
);
const percent = one("0", "25", 60, "60.5", "100", "100");
const activation = fc.oneof(
  { weight: 3, arbitrary: fc.constant({ name: "default", parameters: {} }) },
  {
    weight: 4,
    arbitrary: fc.record({
      name: one("flexibleRollout"),
      parameters: fc.record({ rollout: percent, stickiness, groupId: one("child", "g") }),
    }),
  },
  fc.record({
    name: one("gradualRolloutUserId", "gradualRolloutSessionId", "gradualRolloutRandom"),
    parameters: fc.record({ percentage: percent, groupId: one("g") }),
  }),
  fc.record({
    name: one("userWithId", "remoteAddress", "custom", "applicationHostname"),
    parameters: fc.record({
      userIds: one("1, pro", " 2,10", ""),
      IPs: one("10.0.0.0/8,127.0.0.1", ""),
      hostNames: one("nowhere"),
    }),
  }),
);
const strategy = fc
  .tuple(
    activation,
    fc.record({
      constraints,
      segments: one([], [], [], [1], [9]),
      variants,
      disabled: one(...Array(9).fill(false), true),
    }),
  )
  .map((parts) => Object.assign({}, ...parts));
const strategies = fc.array(strategy, { maxLength: 1, size: "max" });
const enabled = one(true, true, true, true, false);

export const pairs = edits(
  {
    enabled,
    first: strategy,
    second: strategies,
    variants,
    dependencies: one(
      [],
      [],
      [],
      [{ feature: "parent" }],
      [{ feature: "parent", enabled: false }],
      [{ feature: "parent", variants: ["x", "disabled"] }],
      [{ feature: "lost" }],
    ),
    parent: fc.record({ enabled, strategies, variants }),
    segment: constraints,
  },
  ({ first, second, parent, segment, ...child }) =>
    unleashFile({ child: { ...child, strategies: [first, ...second] }, parent }, [
      { id: 1, name: "s", constraints: segment },
    ]),
);

export const instants = [NOW - 1, NOW, NOW + 1];
const VALUES = [
  "pro",
  "Pro",
  "free",
  " free",
  "10",
  10,
  "1e1",
  5,
  7.5,
  true,
  "",
  "a@x.example",
  "2.0.0",
  "v2.0.0",
  "2.1.0",
  ["free", "pro"],
  ["pro"],
  [],
];
export const user = usersFrom({
  key: ["1", "2", "3", "10", "pro", "a@x.example"],
  userId: [undefined, undefined, "pro", 7, ""],
  sessionId: ["s1", "s2", ""],
  remoteAddress: ["10.1.1.1", "10.2.2.2", "127.0.0.1"],
  a: VALUES,
  b: VALUES,
});
