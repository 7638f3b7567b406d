import type { InputSummary } from "../../../analysis/audience/population.js";
import { OPERATOR_NAMES, OPERATORS, type Operator, type OperatorName } from "../../../engine/operators.js";
import type { Scale } from "../../../engine/scales.js";

function labelOf({ kind, phrase }: Operator): string {
  if (kind === "segment") return `user ${phrase}`;
  if (kind === "flag") return `flag ${phrase}`;
  return kind === "pattern" ? `${phrase} pattern` : phrase;
}

export const OPERATOR_OPTIONS = OPERATOR_NAMES.map((value) => {
  const operator = OPERATORS[value];
  const match = operator.kind === "text" ? operator.match : "";
  return { value, label: labelOf(operator), kind: operator.kind, match };
});

/** Real data has a few strays, such as "unknown" among dates. */
const ENOUGH_USERS = 0.8;

function isOnScale({ common }: InputSummary, scale: Scale): boolean {
  // Any whole number reads as a version, but nobody means it as one.
  if (scale.name === "version" && !common.some(([value]) => value.includes("."))) return false;
  const usersIn = (counts: typeof common) => counts.reduce((sum, [, users]) => sum + users, 0);
  return usersIn(common.filter(([value]) => scale.canRead(value))) > ENOUGH_USERS * usersIn(common);
}

const operatorsThat = (suits: (operator: Operator) => boolean) =>
  OPERATOR_NAMES.filter((name) => suits(OPERATORS[name]));

/** The operators that make sense for the values that users have, likeliest first. */
export function suitedOperators(input: InputSummary): OperatorName[] {
  const ranges = operatorsThat((operator) => operator.kind === "range" && isOnScale(input, operator.scale));
  const isBoolean = input.common.every(([value]) => /^(true|false)$/i.test(value));
  if (ranges.length === 0 && !isBoolean && !input.isList)
    return operatorsThat(({ kind }) => kind === "text" || kind === "pattern");
  return [...ranges, ...operatorsThat((operator) => operator.kind === "text" && operator.match === "whole")];
}
