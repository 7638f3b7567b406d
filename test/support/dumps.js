// The same flags as each other tool would write them: staff get it, small accounts do not, and a share of the rest does.
import { times } from "./configs.js";

const byKey = (count, make) => Object.fromEntries(times(count, (n) => [`flag-${n}`, make(n)]));

/** `editOf(n)` gives flag n's `{ seats, percent }`. `listed` more keys in each flag make the file larger. */
export const DUMPS = {
  LaunchDarkly: (count, editOf, listed = 3) => ({
    flags: byKey(count, (n) => {
      const { seats, percent } = editOf(n);
      const rule = (attribute, op, values, variation) => ({
        clauses: [{ contextKind: "user", attribute, op, values, negate: false }],
        variation,
      });
      return {
        key: `flag-${n}`,
        version: 1,
        on: true,
        salt: "salt",
        variations: [false, true],
        offVariation: 0,
        targets: [{ variation: 1, values: times(listed, (k) => `listed-user-${n}-${k}`) }],
        rules: [rule("email", "endsWith", ["@acme.example"], 1), rule("seats", "lessThan", [seats], 0)],
        fallthrough: {
          rollout: {
            variations: [
              { variation: 1, weight: percent * 1000 },
              { variation: 0, weight: (100 - percent) * 1000 },
            ],
          },
        },
      };
    }),
    segments: {},
  }),
  Unleash: (count, editOf, listed = 3) => ({
    version: 2,
    features: times(count, (n) => ({
      name: `flag-${n}`,
      enabled: true,
      strategies: [
        {
          name: "default",
          constraints: [
            { contextName: "userId", operator: "IN", values: times(listed, (k) => `listed-user-${n}-${k}`) },
          ],
        },
        {
          name: "default",
          constraints: [{ contextName: "email", operator: "STR_ENDS_WITH", values: ["@acme.example"] }],
        },
        {
          name: "flexibleRollout",
          constraints: [{ contextName: "seats", operator: "NUM_LT", value: String(editOf(n).seats), inverted: true }],
          parameters: { rollout: String(editOf(n).percent), stickiness: "default", groupId: `flag-${n}` },
        },
      ],
    })),
  }),
  GrowthBook: (count, editOf, listed = 3) => ({
    features: byKey(count, (n) => ({
      defaultValue: false,
      rules: [
        { condition: { id: { $in: times(listed, (k) => `listed-user-${n}-${k}`) } }, force: true },
        { condition: { email: { $regex: "@acme\\.example$" } }, force: true },
        { condition: { seats: { $lt: editOf(n).seats } }, force: false },
        { coverage: editOf(n).percent / 100, hashVersion: 2, force: true },
      ],
    })),
  }),
};

/** The first `edited` flags differ between the two. */
export const dumpsOf = (tool, count, edited, listed) =>
  [0, edited].map((changed) =>
    DUMPS[tool](count, (n) => (n < changed ? { seats: 20, percent: 40 } : { seats: 10, percent: 25 }), listed),
  );
