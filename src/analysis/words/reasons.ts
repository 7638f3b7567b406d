// An explanation in plain words, for the pages and the command line.
import { OPERATORS } from "../../engine/operators.js";
import type { ConditionTrace, Explanation, RuleTrace } from "../../engine/types.js";
import { listWords, shorten } from "../../support/words.js";
import { describeCondition, valueLabel, variantLabel } from "./sentences.js";

export const RULE_STATUS: Record<RuleTrace["status"], string> = {
  matched: "Matched",
  failed: "No match",
  skipped: "Skipped: rules are off",
  "not-reached": "Not reached",
};

/** A bucket as the pages show it, from 0.00 to 99.99. */
export const positionOf = (bucket: number) => (bucket / 100).toFixed(2);

export function describeActual({ input, actual, problem, operator, segments, flag }: ConditionTrace): string {
  if (flag) {
    // The condition names values, so a name alone would not show why it holds.
    const name = flag.variantName === undefined ? "" : `, named ${variantLabel(flag)}`;
    const source = flag.ruleIndex > 0 ? `its rule ${flag.ruleIndex}` : "its default";
    return `it serves ${valueLabel(flag.variant)}${name}, from ${flag.step ? `step ${flag.step} of ` : ""}${source}`;
  }
  if (segments) {
    const member = segments.find(({ holds }) => holds);
    if (member) return `they are in ${member.key}, by its rule ${member.ruleIndex}`;
    return segments.length === 1 ? `they meet no rule of ${segments[0]?.key}` : "they are in none of these";
  }
  if (actual === undefined && !problem) return `this user has no ${shorten(input)}`;
  if (problem === "absent") {
    return `this user has no ${shorten(input)}, and a missing input never matches${OPERATORS[operator].negated ? ", not even a “not” test" : ""}`;
  }
  if (problem === "object") return "it is an object, which is never compared";
  return `it is ${valueLabel(actual)}${problem === "unreadable" ? ", which this operator cannot read" : ""}`;
}

/** Completes "… gets this variant because". */
export function describeReason(explanation: Explanation<unknown>): string {
  return describeRoute(explanation) + (explanation.step ? `, at step ${explanation.step} of its schedule` : "");
}

function describeRoute({ rules, ruleIndex, bucket }: Explanation<unknown>): string {
  const conditions = rules[ruleIndex - 1]?.conditions.map(describeCondition);
  const isSplit = bucket !== undefined;
  const placed = isSplit ? `distribution puts position ${positionOf(bucket)} in that variant’s range` : "";
  if (conditions)
    return `rule ${ruleIndex} matches (${listWords(conditions, "and", 3)})${isSplit ? ` and its ${placed}` : ""}`;
  const why =
    rules.length === 0
      ? "there are no rules"
      : rules[0]?.status === "skipped"
        ? "rules are switched off"
        : "no rule matches";
  return `${why}${isSplit ? ` and the default ${placed}` : ", so the default applies"}`;
}
