import type { Flag } from "../../../analysis/config/flags.js";
import { thresholdsFor } from "../../../analysis/explain/thresholds.js";
import { describeActual } from "../../../analysis/words/reasons.js";
import { describeCondition, variantLabel } from "../../../analysis/words/sentences.js";
import { readsInput } from "../../../engine/parts.js";
import type { Context, Explanation, Outcome } from "../../../engine/types.js";
import type { Scalar } from "../../../support/json.js";
import { sameJson } from "../../../support/records.js";
import { listWords } from "../../../support/words.js";

/** What a rule, or with index 0 the default, would give this user. Undefined if they get that value already. */
type OtherValue = (ruleIndex: number) => string | undefined;

function shiftsOfWeight(
  { bucket, resolution, step }: Explanation,
  { feature: { variants, variantNames } }: Flag,
): string[] {
  if (bucket === undefined || resolution?.type !== "distribution") return [];
  return thresholdsFor(bucket, resolution.distribution, variants).map(({ variantIndex, from, to }) => {
    const label = variantLabel({ variant: variants[variantIndex - 1], variantName: variantNames?.[variantIndex - 1] });
    const taken = variants.length > 2 ? ", taken from this user’s variant" : "";
    return `This user flips to ${label} when the share of ${label}${step ? ` in step ${step}` : ""} grows from ${from}% to ${to}%${taken}.`;
  });
}

function missedRules({ rules }: Explanation, otherValue: OtherValue): string[] {
  return rules.flatMap(({ status, ruleIndex, conditions }) => {
    const value = status === "failed" ? otherValue(ruleIndex) : undefined;
    if (value === undefined) return [];
    const needs = conditions
      .filter(({ holds }) => !holds)
      .map((condition) => `${describeCondition(condition)} (${describeActual(condition)})`);
    return `Rule ${ruleIndex} would serve ${value}, but needs: ${listWords(needs, "and", 3)}.`;
  });
}

/** The deciding rule may hang on a segment or a flag that is edited elsewhere. */
function outsideCauses({ rules, ruleIndex }: Explanation, otherValue: OtherValue): string[] {
  const causes = rules[ruleIndex - 1]?.conditions.filter((condition) => !readsInput(condition)) ?? [];
  const later = rules.slice(ruleIndex).map((rule) => rule.ruleIndex);
  if (causes.length === 0 || [...later, 0].every((index) => otherValue(index) === undefined)) return [];
  const needs = causes.map((condition) => `${describeCondition(condition)} (${describeActual(condition)})`);
  return [`Rule ${ruleIndex} matches only while ${listWords(needs, "and", 3)}.`];
}

/** Moving, removing and switching rules. */
function rearrangements({ rules, ruleIndex }: Explanation, otherValue: OtherValue): string[] {
  const ifOther = (index: number, say: (value: string) => string) => {
    const value = otherValue(index);
    return value === undefined ? [] : [say(value)];
  };
  const waiting = rules.filter(({ status, holds }) => holds && status !== "matched").map((rule) => rule.ruleIndex);
  const [first] = waiting;
  if (ruleIndex === 0) {
    return first
      ? ifOther(first, (value) => `With rules switched on, rule ${first} would match and serve ${value}.`)
      : [];
  }
  const without = first ? "With rules switched off" : `No later rule matches. Without rule ${ruleIndex}`;
  return [
    ...waiting.flatMap((index) =>
      ifOther(
        index,
        (value) => `Rule ${index} also matches, and would serve ${value} if it came before rule ${ruleIndex}.`,
      ),
    ),
    ...ifOther(0, (value) => `${without}, the default would serve ${value}.`),
  ];
}

interface Subject {
  context: Context;
  key: Scalar;
  /** The next step that changes their answer. */
  wait: { when: string; outcome: Outcome } | undefined;
}

/** The next question after "why?", answered in sentences. Each names something that gives this user another value. */
export function whatWouldChange(explanation: Explanation, flag: Flag, { context, key, wait }: Subject): string[] {
  const { rules, defaultResolution } = flag.linked.prepared;
  const otherValue: OtherValue = (ruleIndex) => {
    const outcome = (rules[ruleIndex - 1]?.resolution ?? defaultResolution)
      .inForce({ time: flag.at })
      .resolve(context, key);
    return sameJson(outcome.variant, explanation.variant) ? undefined : variantLabel(outcome);
  };
  const sentences = [
    ...(wait ? [`Waiting: a schedule gives this user ${variantLabel(wait.outcome)} from ${wait.when}.`] : []),
    ...shiftsOfWeight(explanation, flag),
    ...missedRules(explanation, otherValue),
    ...outsideCauses(explanation, otherValue),
    ...rearrangements(explanation, otherValue),
  ];
  if (sentences.length > 0) return sentences;
  return [
    explanation.ruleIndex > 0
      ? `Only a new rule, or another value in rule ${explanation.ruleIndex}, would change this.`
      : flag.targeting.rulesEnabled
        ? "Only a new rule or another default would change this."
        : "Only another default, or a new rule with rules switched on, would change this.",
  ];
}
