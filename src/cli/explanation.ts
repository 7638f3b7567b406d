// An explanation as lines of text.
import { describeActual, describeReason, RULE_STATUS } from "../analysis/reasons.js";
import { describeCondition, variantLabel } from "../analysis/sentences.js";
import type { Explanation, RuleTrace } from "../engine/types.js";

function* ruleLines(rules: RuleTrace[], indent: string): Generator<string> {
  for (const { ruleIndex, status, conditions } of rules) {
    yield `${indent}Rule ${ruleIndex}: ${RULE_STATUS[status].toLowerCase()}`;
    if (status !== "matched" && status !== "failed") continue;
    for (const condition of conditions)
      yield `${indent}  ${condition.holds ? "yes" : "no "}  ${describeCondition(condition)} (${describeActual(condition)})`;
  }
}

export function* explanationLines(key: unknown, feature: string, explanation: Explanation): Generator<string> {
  yield `${key} gets ${variantLabel(explanation)} from ${feature}, because ${describeReason(explanation)}.`;
  yield* ruleLines(explanation.rules, "  ");
  for (const [parent, trace] of Object.entries(explanation.prerequisites ?? {})) {
    yield `  Flag ${parent} serves ${variantLabel(trace)}, because ${describeReason(trace)}.`;
    yield* ruleLines(trace.rules, "    ");
  }
  for (const [segment, { holds, rules }] of Object.entries(explanation.segments ?? {})) {
    yield `  ${holds ? "In" : "Not in"} segment ${segment}.`;
    yield* ruleLines(rules, "    ");
  }
}
