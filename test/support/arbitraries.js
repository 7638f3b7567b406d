// Small pools, so that rules and contexts meet often.
import fc from "fast-check";
import { OPERATOR_NAMES, OPERATORS } from "../../src/engine/operators.ts";

const TEXTS = ["a", "A", "ab", "b", "ba", "abc", "", "é", "e\u0301", "İ", "3", "5", 3, 5, true, "2.0.0", "2026-03-01"];
const NUMBERS = [1, 3, "3", 5, 2.5];
const VERSIONS = ["1.9", "2.0.0", "2.0.0-rc.1", "v2", 3];
const DATES = ["2026-03-01", "2026-03-01T00:00:00Z", "2026-02-28T23:00:00-02:00", "2025-01-01"];

const input = fc.constantFrom("x", "x", "n.y", "key");
const scalar = fc.constantFrom(...TEXTS, ...NUMBERS, ...VERSIONS, ...DATES, "2.0.0-RC.1");

function valuesFor(operator) {
  const { kind, scale } = OPERATORS[operator];
  if (kind === "presence") return fc.tuple(fc.boolean());
  if (kind === "text") return fc.array(fc.constantFrom(...TEXTS), { minLength: 1, maxLength: 4 });
  if (kind === "pattern") return fc.array(fc.constantFrom("^a", "b$", "(?i)a", "\\d"), { minLength: 1, maxLength: 2 });
  const pool = { number: NUMBERS, version: VERSIONS, date: DATES }[scale.name];
  return fc.tuple(fc.constantFrom(...pool));
}

const readsInput = (operator) => !["segment", "flag"].includes(OPERATORS[operator].kind);

export const condition = fc
  .constantFrom(...OPERATOR_NAMES.filter(readsInput))
  .chain((operator) => fc.record({ input, operator: fc.constant(operator), values: valuesFor(operator) }));

export const VARIANTS = ["red", "green", "blue"];

export const weights = fc
  .array(fc.oneof(fc.constantFrom(0, 10_000), fc.integer({ min: 0, max: 10_000 })), { minLength: 2, maxLength: 2 })
  .map((cuts) => cuts.sort((a, b) => a - b))
  .map(([low, high]) => [low / 100, (high - low) / 100, (10_000 - high) / 100]);

export const resolution = fc.oneof(
  fc.record({ type: fc.constant("selection"), selection: fc.integer({ min: 1, max: 3 }) }),
  fc.record({ type: fc.constant("variant"), variant: fc.constantFrom("green", "unlisted") }),
  fc.record(
    { type: fc.constant("distribution"), distribution: weights, by: input },
    { requiredKeys: ["type", "distribution"] },
  ),
);

const rule = fc
  .tuple(condition, fc.array(condition, { maxLength: 1 }), resolution)
  .map(([first, and, resolution]) => ({ ...first, and, resolution }));

export const rules = (maxLength) => fc.array(rule, { maxLength, size: "max" });

export const feature = fc
  .record({ resolution, rulesEnabled: fc.constantFrom(true, true, false), rules: rules(5) })
  .map((production) => ({
    type: "string",
    variants: VARIANTS,
    targeting: { production },
  }));

export const inputValue = fc.oneof(
  scalar,
  scalar,
  fc.array(scalar, { maxLength: 3 }),
  fc.constantFrom(undefined, null, {}),
);

export const context = fc.record({
  key: scalar.filter((key) => key !== ""),
  x: inputValue,
  n: fc.record({ y: inputValue }),
});

/** Contexts as a population holds them: flat, with keys of their own and no null values. */
export const flatUsers = (count) =>
  fc.sample(context, count).map(({ x, n }, position) => {
    const inputs = Object.entries({ key: String(position), x, "n.y": n.y });
    return Object.fromEntries(inputs.filter(([, value]) => value !== undefined && value !== null));
  });
