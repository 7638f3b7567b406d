import { explain } from "../../../analysis/answers.js";
import type { Flag } from "../../../analysis/flags.js";
import { describeActual, describeReason, positionOf, RULE_STATUS } from "../../../analysis/reasons.js";
import { wantedLabel } from "../../../analysis/sentences.js";
import { bucketRanges } from "../../../engine/buckets.js";
import type { ConditionTrace, Context, Explanation, RuleTrace } from "../../../engine/types.js";
import type { Scalar } from "../../../support/json.js";
import { assertDefined } from "../../../support/records.js";
import { shorten } from "../../../support/words.js";
import { conditionModel } from "../../models/conditions.js";
import { cellText, contextRows } from "../../models/context.js";
import { RuleModels } from "../../models/rules.js";
import { swatchOf } from "../../models/swatch.js";
import { urls } from "../../urls.js";
import { whatWouldChange } from "./what-would-change.js";

function traceModel(condition: ConditionTrace) {
  return {
    ...conditionModel(condition),
    holds: condition.holds,
    actual: cellText(condition.actual),
    problem: condition.problem && describeActual(condition),
  };
}

/** One rule on a user's path. */
export function ruleStep({ ruleIndex, status, conditions }: RuleTrace, flag: Flag, models: RuleModels) {
  return {
    ...models.rule(assertDefined(flag.targeting.rules[ruleIndex - 1])),
    index: ruleIndex,
    status,
    statusLabel: RULE_STATUS[status],
    conditions: conditions.map(traceModel),
  };
}

function rulerModel({ bucket, subject, resolution }: Explanation, flag: Flag, models: RuleModels) {
  if (bucket === undefined || !subject || resolution?.type !== "distribution") return undefined;
  const ranges = bucketRanges(resolution.distribution).flatMap(({ start, end }, position) =>
    end > start
      ? [
          {
            ...models.swatches[position],
            weight: (end - start) / 100,
            from: positionOf(start),
            to: positionOf(end - 1),
          },
        ]
      : [],
  );
  return {
    ranges,
    position: positionOf(bucket),
    input: shorten(subject.input),
    hashed: `${flag.key}:${wantedLabel(subject.value)}`,
    byUnusable: subject.byUnusable && shorten(subject.byUnusable),
  };
}

export function explanationModel(flag: Flag, context: Context, key: Scalar, zone: string) {
  const explanation = explain(flag, context, key);
  const models = new RuleModels(flag, zone);
  const usedInputs = explanation.rules.flatMap(({ conditions }) => conditions.map(({ input }) => input));
  return {
    featureKey: flag.key,
    flagHref: urls.flag(flag.key, flag.environmentKey),
    swatch: swatchOf(explanation),
    fullValue: typeof explanation.variant === "object" && shorten(JSON.stringify(explanation.variant, null, 2), 5000),
    reason: describeReason(explanation),
    rules: explanation.rules.map((trace) => ruleStep(trace, flag, models)),
    byDefault: { resolution: models.resolution(flag.targeting.resolution), applies: explanation.ruleIndex === 0 },
    ruler: rulerModel(explanation, flag, models),
    changes: whatWouldChange(explanation, flag, context, key),
    context: contextRows(context, [...usedInputs, explanation.subject?.input ?? ""]),
  };
}
