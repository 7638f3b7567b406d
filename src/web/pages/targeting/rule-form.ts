import { conditionsOf } from "../../../engine/parts.js";
import type { Config, Feature, Rule } from "../../../engine/types.js";
import type { Issue } from "../../../format/errors.js";
import { assertDefined } from "../../../support/records.js";
import type { FieldError, Form } from "../../forms/form.js";
import {
  type ConditionValues,
  conditionValues,
  placeConditionIssue,
  readConditions,
  toConditions,
} from "./conditions-form.js";
import {
  placeResolutionIssue,
  type ResolutionValues,
  readResolution,
  resolutionValues,
  toResolution,
} from "./resolution-form.js";

export interface RuleValues {
  conditions: ConditionValues[];
  description: string;
  resolution: ResolutionValues;
}

export function ruleValues(rule: Rule | undefined, feature: Feature, config: Config): RuleValues {
  // A new rule most likely serves something other than the default.
  const selection = (feature.defaultSelection % feature.variants.length) + 1;
  return {
    conditions: conditionValues(rule ? conditionsOf(rule) : [], config),
    description: rule?.description ?? "",
    resolution: resolutionValues(rule?.resolution ?? { type: "selection", selection }, feature),
  };
}

export function readRule(form: Form, feature: Feature): RuleValues {
  return {
    conditions: readConditions(form),
    description: form.trimmed("description"),
    resolution: readResolution(form, feature),
  };
}

export async function toRule(
  { conditions, description, resolution }: RuleValues,
  feature: Feature,
  config: Config,
): Promise<Rule> {
  const [first, ...and] = await toConditions(conditions, config);
  return { ...assertDefined(first), and, description, resolution: toResolution(resolution, feature) };
}

export const placeRuleIssue = (issue: Issue): FieldError => placeConditionIssue(issue) ?? placeResolutionIssue(issue);
