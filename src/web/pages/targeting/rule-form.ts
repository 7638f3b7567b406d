// The fields that every rule has: its conditions and its note. A flag's rule adds those of resolution-form.ts.
import type { Population } from "../../../analysis/audience/population.js";
import { conditionsOf } from "../../../engine/parts.js";
import type { Config, SegmentRule } from "../../../engine/types.js";
import { assertDefined } from "../../../support/records.js";
import type { Form } from "../../forms/form.js";
import {
  type ConditionsOwner,
  type ConditionValues,
  conditionsModel,
  conditionValues,
  readConditions,
  toConditions,
} from "./conditions-form.js";

export interface RuleValues {
  conditions: ConditionValues[];
  description: string;
}

export function ruleValues(rule: SegmentRule | undefined, config: Config): RuleValues {
  return { conditions: conditionValues(rule ? conditionsOf(rule) : [], config), description: rule?.description ?? "" };
}

export function readRule(form: Form): RuleValues {
  return { conditions: readConditions(form), description: form.trimmed("description") };
}

export async function toRule({ conditions, description }: RuleValues, config: Config): Promise<SegmentRule> {
  const [first, ...and] = await toConditions(conditions, config);
  return { ...assertDefined(first), and, description };
}

/** For parts/rule-editor.njk. */
export function ruleFields({ conditions, description }: RuleValues, population: Population, owner: ConditionsOwner) {
  return { conditions: conditionsModel(conditions, population, owner), description };
}
