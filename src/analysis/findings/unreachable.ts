// Proves that earlier rules catch every context a rule could. Any input may be a list, so "x is a" does not imply
// "x is not b": only conditions of the same polarity are compared.

import { OPERATORS, type Operator, type RangeOperator } from "../../engine/operators.js";
import { conditionsOf } from "../../engine/parts.js";
import type { TextMatch } from "../../engine/text-tests.js";
import type { Condition, Rule } from "../../engine/types.js";
import { foldText } from "../../engine/values.js";
import type { Scalar } from "../../support/json.js";

export interface FoldedCondition {
  input: string;
  operator: Operator;
  /** Folded, for the text operators. */
  values: Scalar[];
  set: Set<Scalar>;
}

/** Comparisons allowed for a pair of rules. Past it nothing more is proved, which can only hide a finding. */
const BUDGET = 1_000_000;

function folded({ input, operator: name, values: given }: Condition): FoldedCondition {
  const operator = OPERATORS[name];
  const values = operator.kind === "text" ? given.map(foldText) : given;
  return { input, operator, values, set: new Set(values) };
}

/** Whether all text that `narrow` accepts for `text` is accepted by `wide` for `wanted`. */
function textWithin(narrow: TextMatch, text: string, wide: TextMatch, wanted: string): boolean {
  if (wide === "part") return text.includes(wanted);
  if (narrow !== "whole" && narrow !== wide) return false;
  return wide === "start" ? text.startsWith(wanted) : text.endsWith(wanted);
}

function rangeWithin(narrow: RangeOperator, bound: Scalar, wide: RangeOperator, wideBound: Scalar): boolean {
  if (narrow.scale !== wide.scale) return false;
  if (narrow.side === "at") return wide.prepare([wideBound])(bound);
  if (narrow.side !== wide.side) return false;
  const inside = wide.scale.compareTo(wideBound)(bound) * (wide.side === "above" ? 1 : -1);
  return inside > 0 || (inside === 0 && (wide.inclusive || !narrow.inclusive));
}

class Prover {
  private budget = BUDGET;

  /** Whether every item that passes `narrow`'s test for `value` also passes `wide`'s test. Negation is ignored. */
  within(
    { operator: narrow }: FoldedCondition,
    value: Scalar,
    { operator: wide, values, set }: FoldedCondition,
  ): boolean {
    if (--this.budget < 0) return false;
    // Patterns, segments, flags' values and presence are compared only as they are written.
    if (wide.kind !== "text" && wide.kind !== "range") return narrow.kind === wide.kind && set.has(value);
    if (wide.kind === "range") {
      this.budget -= 100;
      if (narrow.kind === "range") return values.some((bound) => rangeWithin(narrow, value, wide, bound));
      // Letter case changes how a pre-release sorts, and "is one of" ignores it, so only digits are safe here.
      const isDigits = narrow.kind === "text" && narrow.match === "whole" && /^[\d.-]+$/.test(String(value));
      return isDigits && wide.prepare(values)(value);
    }
    if (narrow.kind !== "text") return false;
    if (wide.match === "whole") return narrow.match === "whole" && set.has(value);
    const text = String(value);
    this.budget -= values.length * (1 + text.length / 16);
    return this.budget >= 0 && values.some((wanted) => textWithin(narrow.match, text, wide.match, String(wanted)));
  }

  implies(given: FoldedCondition, wanted: FoldedCondition): boolean {
    if (given.input !== wanted.input || given.operator.negated !== wanted.operator.negated) return false;
    const [narrow, wide] = given.operator.negated ? [wanted, given] : [given, wanted];
    return narrow.values.every((value) => this.within(narrow, value, wide));
  }
}

export const foldedConditionsOf = (rule: Rule): FoldedCondition[] => conditionsOf(rule).map(folded);

/**
 * Returns a function to call with each earlier rule in turn. It gives the indexes of the rules that between them cover
 * `rule`, as soon as that is proved.
 */
export function coverSearch(
  rule: FoldedCondition[],
): (earlier: FoldedCondition[], ruleIndex: number) => number[] | undefined {
  // Several rules may each catch some of one condition's values.
  const splits = rule
    .filter(({ operator }) => !operator.negated)
    .map((condition) => ({ condition, uncaught: condition.values, by: [] as number[] }));
  return (earlier, ruleIndex) => {
    const prover = new Prover();
    const open = earlier.filter((wanted) => !rule.some((given) => prover.implies(given, wanted)));
    if (open.length === 0) return [ruleIndex];
    for (const split of splits) {
      if (open.some(({ input, operator }) => input !== split.condition.input || operator.negated)) continue;
      const uncaught = split.uncaught.filter(
        (value) => !open.every((wanted) => prover.within(split.condition, value, wanted)),
      );
      if (uncaught.length < split.uncaught.length) split.by.push(ruleIndex);
      if (uncaught.length === 0) return split.by;
      split.uncaught = uncaught;
    }
    return undefined;
  };
}
