import type { Flag } from "../../../analysis/flags.js";
import { describeActual } from "../../../analysis/reasons.js";
import { describeCondition, describeResolution, valueLabel } from "../../../analysis/sentences.js";
import { thresholdsFor } from "../../../analysis/thresholds.js";
import type { Explanation, RuleTrace } from "../../../engine/types.js";
import { assertDefined } from "../../../support/records.js";
import { listWords } from "../../../support/words.js";

/** The next question after "why?", answered in sentences. */
export function whatWouldChange(
  { rules, ruleIndex, bucket, resolution }: Explanation,
  { feature, targeting }: Flag,
): string[] {
  const { variants } = feature;
  const serves = (trace: RuleTrace) =>
    describeResolution(assertDefined(targeting.rules[trace.ruleIndex - 1]).resolution, variants);
  const sentences: string[] = [];

  if (bucket !== undefined && resolution?.type === "distribution") {
    for (const { variantIndex, from, to } of thresholdsFor(bucket, resolution.distribution, variants)) {
      const label = valueLabel(variants[variantIndex - 1]);
      const taken = variants.length > 2 ? ", taken from this user’s variant" : "";
      sentences.push(`This user flips to ${label} when the share of ${label} grows from ${from}% to ${to}%${taken}.`);
    }
  }
  for (const trace of rules.filter(({ status }) => status === "failed")) {
    const failed = trace.conditions
      .filter(({ holds }) => !holds)
      .map((condition) => `${describeCondition(condition)} (${describeActual(condition)})`);
    sentences.push(`Rule ${trace.ruleIndex} would serve ${serves(trace)}, but needs: ${listWords(failed, "and", 3)}.`);
  }
  const waiting = rules.filter(({ status, holds }) => holds && status !== "matched");
  if (ruleIndex > 0) {
    for (const trace of waiting) {
      sentences.push(
        `Rule ${trace.ruleIndex} also matches, and would serve ${serves(trace)} if it came before rule ${ruleIndex}.`,
      );
    }
    if (waiting.length === 0) {
      sentences.push(
        `No later rule matches. Without rule ${ruleIndex}, the default would apply: ${describeResolution(targeting.resolution, variants)}.`,
      );
    }
  } else if (!targeting.rulesEnabled && rules.length > 0) {
    const [first] = waiting;
    sentences.push(
      first
        ? `With rules switched on, rule ${first.ruleIndex} would match and serve ${serves(first)}.`
        : "Switching rules on would not help: none matches this user.",
    );
  }
  return sentences.length > 0 ? sentences : ["Only a new rule or another default would change this."];
}
