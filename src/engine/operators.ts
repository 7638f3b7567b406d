import type { Scalar } from "../support/json.js";
import { assertDefined } from "../support/records.js";
import { compilePattern } from "./patterns.js";
import { TEXT_TESTS, type TextMatch } from "./text-tests.js";
import { foldText, readInstant, readNumber, readVersion } from "./values.js";

export type Test = (input: Scalar) => boolean;

/** An ordered kind of value. */
export interface Scale {
  name: "number" | "version" | "date";
  /** For messages: "a number, such as 10 or 2.5". */
  expects: string;
  canRead(value: Scalar): boolean;
  /** Gives a negative number for an input below `bound`, a positive one above it, and NaN for an unreadable one. */
  compareTo(bound: Scalar): (input: Scalar) => number;
}

interface BaseOperator {
  /** Reads between the input and the values: "user.email ends with @acme.example". */
  phrase: string;
  /** The condition holds when the test does not pass. */
  negated: boolean;
  prepare(values: readonly Scalar[]): Test;
}

export type TextOperator = BaseOperator & { kind: "text"; match: TextMatch };
export type RangeOperator = BaseOperator & { kind: "range"; scale: Scale; side: "above" | "below"; inclusive: boolean };
export type Operator = TextOperator | RangeOperator | (BaseOperator & { kind: "pattern" });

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

function scale<Point>(
  name: Scale["name"],
  expects: string,
  read: (value: Scalar) => Point | undefined,
  compare: (a: Point, b: Point) => number,
): Scale {
  return {
    name,
    expects,
    canRead: (value) => read(value) !== undefined,
    compareTo(bound) {
      const boundPoint = assertDefined(read(bound));
      return (input) => {
        const point = read(input);
        return point === undefined ? Number.NaN : compare(point, boundPoint);
      };
    },
  };
}

const compareNumbers = (a: number, b: number) => (a < b ? -1 : a > b ? 1 : 0);
const numbers = scale("number", "a number, such as 10 or 2.5", readNumber, compareNumbers);
const versions = scale("version", "a version, such as 2.1 or 2.1.0-rc.1", readVersion, (a, b) => a.compare(b));
const instants = scale(
  "date",
  "an ISO 8601 date, such as 2026-03-01 or 2026-03-01T09:30:00Z",
  readInstant,
  compareNumbers,
);

function range(scale: Scale, comparison: ">" | ">=" | "<" | "<=", phrase: string): Operator {
  const side = comparison.startsWith(">") ? "above" : "below";
  const inclusive = comparison.endsWith("=");
  const sign = side === "above" ? 1 : -1;
  const prepare = ([bound]: readonly Scalar[]): Test => {
    const compare = scale.compareTo(assertDefined(bound));
    return inclusive ? (input) => compare(input) * sign >= 0 : (input) => compare(input) * sign > 0;
  };
  return { kind: "range", scale, side, inclusive, phrase, negated: false, prepare };
}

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
  GreaterThan: range(numbers, ">", "is greater than"),
  GreaterThanOrEqual: range(numbers, ">=", "is at least"),
  LessThan: range(numbers, "<", "is less than"),
  LessThanOrEqual: range(numbers, "<=", "is at most"),
  VersionAtLeast: range(versions, ">=", "is at least version"),
  VersionBelow: range(versions, "<", "is below version"),
  Before: range(instants, "<", "is before"),
  After: range(instants, ">", "is after"),
} as const satisfies Record<string, Operator>;

export type OperatorName = keyof typeof OPERATORS;

export const OPERATOR_NAMES = Object.keys(OPERATORS) as OperatorName[];
