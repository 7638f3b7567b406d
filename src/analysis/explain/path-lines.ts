// One of our explanations as lines of text.
import type { Explanation, RuleTrace } from "../../engine/types.js";
import type { PathLine } from "../model/flag-file.js";
import { describeActual, describeReason, RULE_STATUS } from "../words/reasons.js";
import { describeCondition, variantLabel } from "../words/sentences.js";

function* ruleLines(rules: RuleTrace[], depth: number): Generator<PathLine> {
  for (const { ruleIndex, status, conditions } of rules) {
    yield { depth, text: `Rule ${ruleIndex}: ${RULE_STATUS[status].toLowerCase()}` };
    if (status !== "matched" && status !== "failed") continue;
    for (const condition of conditions) {
      const text = `${describeCondition(condition)} (${describeActual(condition)})`;
      yield { depth: depth + 1, text, outcome: condition.holds ? "yes" : "no" };
    }
  }
}

export function* pathLines({ rules, prerequisites = {}, segments = {} }: Explanation): Generator<PathLine> {
  yield* ruleLines(rules, 0);
  for (const [parent, trace] of Object.entries(prerequisites)) {
    yield { depth: 0, text: `Flag ${parent} serves ${variantLabel(trace)}, because ${describeReason(trace)}.` };
    yield* ruleLines(trace.rules, 1);
  }
  for (const [segment, trace] of Object.entries(segments)) {
    yield { depth: 0, text: `${trace.holds ? "In" : "Not in"} segment ${segment}.` };
    yield* ruleLines(trace.rules, 1);
  }
}
