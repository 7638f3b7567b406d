// Random flags with one edit each, and a universe of users small enough to try them all. The benchmark uses these too.
import fc from "fast-check";
import { feature, select, split, times, when } from "./configs.js";

const POOLS = {
  role: [undefined, "admin", "member", "guest"],
  email: [undefined, "ann@acme.example", "bo@acme.example", "ann@cobalt.example", "test+1@mail.example"],
  seats: [undefined, 9, 10, 11, 250, 251],
  app: [undefined, "1.9.0", "2.0.0-rc.1", "2.0.0", "2.1.0"],
  joined: [undefined, "2025-12-31", "2026-01-01", "2026-06-01"],
};

export const UNIVERSE = Object.entries(POOLS)
  .reduce((users, [input, pool]) => users.flatMap((user) => pool.map((value) => ({ ...user, [input]: value }))), [{}])
  .map((user, position) => ({ key: String(position % 50), ...user }));

const test = (input, operators, values, most = 1) =>
  fc
    .tuple(fc.constantFrom(...operators), fc.subarray(values, { minLength: 1, maxLength: most }))
    .map(([operator, picked]) => when(input, operator, ...picked));
const andNot = (operator) => [operator, `Not${operator}`];

const condition = fc.oneof(
  test("role", andNot("IsOneOf"), ["admin", "member"], 2),
  test("key", [...andNot("IsOneOf"), "EndsWith"], ["7", "17", "3"], 2),
  test("email", andNot("EndsWith"), ["@acme.example", "@cobalt.example", ".example"], 2),
  test("email", [...andNot("StartsWith"), ...andNot("Contains")], ["ann", "bo", "test+"], 2),
  test("email", andNot("MatchesPattern"), ["^a[a-z]+@", "\\+\\d+@", "(?i)ACME\\.example$"]),
  test("seats", ["GreaterThan", "GreaterThanOrEqual", "LessThan", "LessThanOrEqual", "IsOneOf"], [10, 250]),
  test("app", ["VersionAtLeast", "VersionBelow", "VersionEquals", "VersionAbove", "VersionAtMost"], ["2", "2.1"]),
  test("joined", ["Before", "After"], ["2026-01-01", "2026-03-01"]),
  fc.constantFrom("role", "seats").chain((input) => test(input, ["Exists"], [true, false])),
);

const resolution = fc.constantFrom(select(1), select(2), select(3), split([25, 75, 0]), split([50, 0, 50], "role"));
const rule = fc.record({ conditions: fc.array(condition, { minLength: 1, maxLength: 3 }), resolution });

const EDITS = [
  (rules, { place, rule }) => rules.toSpliced(place, 0, rule),
  (rules, { place }) => rules.toSpliced(place, 1),
  (rules, { place, other }) => rules.toSpliced(place, 1).toSpliced(other, 0, rules[place]),
  (rules, { place, condition }) =>
    rules.with(place, { ...rules[place], conditions: [...rules[place].conditions, condition] }),
  (rules, { place, other, condition }) => {
    const { conditions } = rules[place];
    return rules.with(place, { ...rules[place], conditions: conditions.with(other % conditions.length, condition) });
  },
];

const editedFlag = fc
  .record({
    rules: fc.array(rule, { minLength: 1, maxLength: 5 }),
    fallback: resolution,
    edit: fc.constantFrom(...EDITS),
    place: fc.nat(4),
    other: fc.nat(4),
    rule,
    condition,
  })
  .map(({ rules, fallback, edit, ...choices }) =>
    [rules, edit(rules, { ...choices, place: choices.place % rules.length })].map((list) =>
      feature({
        type: "number",
        variants: times(3, Number),
        resolution: fallback,
        rules: list.map(({ conditions: [first, ...and], resolution }) => ({ ...first, and, resolution })),
      }),
    ),
  );

/** The features of two configs. */
export function editedFlags(count, seed) {
  const pairs = fc.sample(editedFlag, { numRuns: count, seed, unbiased: true });
  return [0, 1].map((side) => Object.fromEntries(pairs.map((pair, position) => [`flag-${position}`, pair[side]])));
}
