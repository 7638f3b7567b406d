import type { Scalar } from "../support/json.js";
import { assertDefined } from "../support/records.js";
import { compilePattern } from "./patterns.js";
import { DATES, NUMBERS, type Readings, type Scale, VERSIONS } from "./scales.js";
import { TEXT_TESTS, type TextMatch } from "./text-tests.js";
import { foldText } from "./values.js";

export type Test = (input: Scalar, readings?: Readings) => boolean;

interface BaseOperator {
  /** Reads between the input and the values: "user.email ends with @acme.example". */
  phrase: string;
  /** The condition holds when the test does not pass. */
  negated: boolean;
}

interface Comparison extends BaseOperator {
  prepare(values: readonly Scalar[]): Test;
}

export type TextOperator = Comparison & { kind: "text"; match: TextMatch };
export type RangeOperator = Comparison & {
  kind: "range";
  scale: Scale;
  side: "above" | "below" | "at";
  inclusive: boolean;
};
/** Compares an input's value with the condition's values. */
export type ValueOperator = TextOperator | RangeOperator | (Comparison & { kind: "pattern" });
/** The others ask whether the input is there, whether the user is in a segment, and what a flag serves them. */
export type Operator =
  | ValueOperator
  | (BaseOperator & { kind: "presence" })
  | (BaseOperator & { kind: "segment" })
  | (BaseOperator & { kind: "flag" });

function text(match: TextMatch, phrase: string): Operator {
  return { kind: "text", match, phrase, negated: false, prepare: (values) => TEXT_TESTS[match](values.map(foldText)) };
}

const pattern: Operator = {
  kind: "pattern",
  phrase: "matches",
  negated: false,
  prepare(values) {
    const searches = values.map((value) => compilePattern(String(value)));
    return (input) => searches.some((search) => search(String(input)));
  },
};

function not(operator: Operator, phrase: string): Operator {
  return { ...operator, phrase, negated: true };
}

function range(scale: Scale, comparison: ">" | ">=" | "=" | "<" | "<=", phrase: string): Operator {
  const side = comparison === "=" ? "at" : comparison.startsWith(">") ? "above" : "below";
  const inclusive = comparison.endsWith("=");
  const sign = side === "above" ? 1 : -1;
  const prepare = ([bound]: readonly Scalar[]): Test => {
    const compare = scale.compareTo(assertDefined(bound));
    if (side === "at") return (input, readings) => compare(input, readings) === 0;
    return inclusive
      ? (input, readings) => compare(input, readings) * sign >= 0
      : (input, readings) => compare(input, readings) * sign > 0;
  };
  return { kind: "range", scale, side, inclusive, phrase, negated: false, prepare };
}

const exists: Operator = { kind: "presence", phrase: "exists", negated: false };
const inSegment: Operator = { kind: "segment", phrase: "is in segment", negated: false };
const flagServes: Operator = { kind: "flag", phrase: "serves", negated: false };
const isOneOf = text("whole", "is one of");
const contains = text("part", "contains");
const startsWith = text("start", "starts with");
const endsWith = text("end", "ends with");

/** Everything else, from validation to the editors, learns what an operator does from its entry here. */
export const OPERATORS = {
  IsOneOf: isOneOf,
  NotIsOneOf: not(isOneOf, "is not one of"),
  Contains: contains,
  NotContains: not(contains, "does not contain"),
  StartsWith: startsWith,
  NotStartsWith: not(startsWith, "does not start with"),
  EndsWith: endsWith,
  NotEndsWith: not(endsWith, "does not end with"),
  MatchesPattern: pattern,
  NotMatchesPattern: not(pattern, "does not match"),
  GreaterThan: range(NUMBERS, ">", "is greater than"),
  GreaterThanOrEqual: range(NUMBERS, ">=", "is at least"),
  LessThan: range(NUMBERS, "<", "is less than"),
  LessThanOrEqual: range(NUMBERS, "<=", "is at most"),
  VersionAtLeast: range(VERSIONS, ">=", "is at least version"),
  VersionBelow: range(VERSIONS, "<", "is below version"),
  VersionEquals: range(VERSIONS, "=", "is version"),
  VersionAbove: range(VERSIONS, ">", "is above version"),
  VersionAtMost: range(VERSIONS, "<=", "is at most version"),
  Before: range(DATES, "<", "is before"),
  After: range(DATES, ">", "is after"),
  Exists: exists,
  InSegment: inSegment,
  NotInSegment: not(inSegment, "is not in segment"),
  FlagServes: flagServes,
  NotFlagServes: not(flagServes, "does not serve"),
} as const satisfies Record<string, Operator>;

export type OperatorName = keyof typeof OPERATORS;

export const OPERATOR_NAMES = Object.keys(OPERATORS) as OperatorName[];
