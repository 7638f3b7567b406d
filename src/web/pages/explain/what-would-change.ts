import type { Path } from "../../../analysis/explain/path.js";
import { thresholdsFor } from "../../../analysis/explain/thresholds.js";
import { describeResult } from "../../../analysis/words/reasons.js";
import { variantLabel } from "../../../analysis/words/sentences.js";
import { resolutionAt } from "../../../engine/parts.js";
import type { Outcome } from "../../../engine/types.js";
import { sameJson } from "../../../support/records.js";
import { listWords } from "../../../support/words.js";
import type { TracedFlag } from "./path.js";

/** What a rule, or with index 0 the default, would give this user. Undefined if they get that value already. */
type OtherValue = (ruleIndex: number) => string | undefined;

function shiftsOfWeight({
  flag: { feature, targeting, at },
  path: { ruleIndex, placed, scheduled },
}: TracedFlag): string[] {
  const [{ variants, variantNames }, bucket, step] = [feature, placed?.bucket, scheduled?.step];
  const resolution = resolutionAt((targeting.rules[ruleIndex - 1] ?? targeting).resolution, at);
  if (bucket === undefined || resolution.type !== "distribution") return [];
  return thresholdsFor(bucket, resolution.distribution, variants).map(({ variantIndex, from, to }) => {
    const label = variantLabel({ variant: variants[variantIndex - 1], variantName: variantNames?.[variantIndex - 1] });
    const taken = variants.length > 2 ? ", taken from this user’s variant" : "";
    return `This user flips to ${label} when the share of ${label}${step ? ` in step ${step}` : ""} grows from ${from}% to ${to}%${taken}.`;
  });
}

function missedRules({ rules }: Path, otherValue: OtherValue): string[] {
  return rules.flatMap(({ status, ruleIndex, conditions }) => {
    const value = status === "failed" ? otherValue(ruleIndex) : undefined;
    if (value === undefined) return [];
    const needs = conditions.filter(({ holds }) => !holds).map(describeResult);
    return `Rule ${ruleIndex} would serve ${value}, but needs: ${listWords(needs, "and", 3)}.`;
  });
}

/** The deciding rule may hang on a segment or a flag that is edited elsewhere. */
function outsideCauses({ rules, ruleIndex }: Path, otherValue: OtherValue): string[] {
  const causes = rules[ruleIndex - 1]?.conditions.filter(({ condition }) => condition.kind !== "test") ?? [];
  const later = rules.slice(ruleIndex).map((rule) => rule.ruleIndex);
  if (causes.length === 0 || [...later, 0].every((index) => otherValue(index) === undefined)) return [];
  const needs = causes.map(describeResult);
  return [`Rule ${ruleIndex} matches only while ${listWords(needs, "and", 3)}.`];
}

/** Moving, removing and switching rules. */
function rearrangements({ rules, ruleIndex }: Path, otherValue: OtherValue): string[] {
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

/** The next question after "why?", answered in sentences. Each names something that gives this user another value. */
export function whatWouldChange(traced: TracedFlag, wait: { when: string; outcome: Outcome } | undefined): string[] {
  const { flag, tracer, path } = traced;
  const otherValue: OtherValue = (ruleIndex) => {
    const { answer } = tracer.follow(path.model.rules[ruleIndex - 1]?.gives ?? path.model.otherwise);
    return sameJson(answer.value, path.answer.value) ? undefined : answer.label;
  };
  const sentences = [
    ...(wait ? [`Waiting: a schedule gives this user ${variantLabel(wait.outcome)} from ${wait.when}.`] : []),
    ...shiftsOfWeight(traced),
    ...missedRules(path, otherValue),
    ...outsideCauses(path, otherValue),
    ...rearrangements(path, otherValue),
  ];
  if (sentences.length > 0) return sentences;
  return [
    path.ruleIndex > 0
      ? `Only a new rule, or another value in rule ${path.ruleIndex}, would change this.`
      : flag.targeting.rulesEnabled
        ? "Only a new rule or another default would change this."
        : "Only another default, or a new rule with rules switched on, would change this.",
  ];
}
