// An explanation for showing, in which other flags' variants go by their names, as they do in the rules.
import { namesFlag } from "../../../engine/parts.js";
import type { ConditionTrace, Config, Explanation } from "../../../engine/types.js";
import { mapRecord, own } from "../../../support/records.js";
import { variantNameOf } from "../../models/conditions.js";

function namedCondition(config: Config, condition: ConditionTrace): ConditionTrace {
  const parent = own(config.features, condition.input);
  if (!namesFlag(condition) || !condition.flag || !parent?.variantNames) return condition;
  const { variantName, ...served } = condition.flag;
  return {
    ...condition,
    values: condition.values.map((value) => variantNameOf(parent, value) ?? value),
    flag: { ...served, variant: variantName ?? served.variant },
  };
}

export function byNames(config: Config, explanation: Explanation): Explanation {
  const named = <Trace extends Pick<Explanation, "rules">>(trace: Trace): Trace => ({
    ...trace,
    rules: trace.rules.map((rule) => ({
      ...rule,
      conditions: rule.conditions.map((condition) => namedCondition(config, condition)),
    })),
  });
  const { prerequisites } = explanation;
  return { ...named(explanation), ...(prerequisites && { prerequisites: mapRecord(prerequisites, named) }) };
}
