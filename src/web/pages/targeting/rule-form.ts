import { setImmediate as nextTurn } from "node:timers/promises";
import { conditionsOf } from "../../../engine/conditions.js";
import type { OperatorName } from "../../../engine/operators.js";
import { OPERATOR_NAMES, OPERATORS } from "../../../engine/operators.js";
import type { Condition, Feature, Rule } from "../../../engine/types.js";
import type { Issue } from "../../../format/errors.js";
import { CONFIG_LIMITS } from "../../../format/limits.js";
import { assertDefined } from "../../../support/records.js";
import type { FieldError, Form } from "../../forms/form.js";
import { valuesFromLines, valuesToLines } from "../../forms/value-lines.js";
import {
  placeResolutionIssue,
  type ResolutionValues,
  readResolution,
  resolutionValues,
  toResolution,
} from "./resolution-form.js";

interface ConditionValues {
  input: string;
  operator: string;
  values: string;
}

export interface RuleValues {
  conditions: ConditionValues[];
  description: string;
  resolution: ResolutionValues;
}

const BLANK: ConditionValues = { input: "", operator: "IsOneOf", values: "" };

export const OPERATOR_OPTIONS = OPERATOR_NAMES.map((value) => {
  const operator = OPERATORS[value];
  const { phrase, kind } = operator;
  const data = { kind, ...(operator.kind === "text" && { match: operator.match }) };
  return { value, label: kind === "pattern" ? `${phrase} pattern` : phrase, data };
});

const takesPatterns = (operator: string) =>
  OPERATOR_OPTIONS.some(({ value, data }) => value === operator && data.kind === "pattern");

export function ruleValues(rule: Rule | undefined, feature: Feature): RuleValues {
  // A new rule most likely serves something other than the default.
  const selection = (feature.defaultSelection % feature.variants.length) + 1;
  return {
    conditions: rule
      ? conditionsOf(rule).map((condition) => ({ ...condition, values: valuesToLines(condition.values) }))
      : [BLANK],
    description: rule?.description ?? "",
    resolution: resolutionValues(rule?.resolution ?? { type: "selection", selection }, feature),
  };
}

export function readRule(form: Form, feature: Feature): RuleValues {
  const conditions = form
    .rows("input", (row) => ({
      input: form.trimmed(`input-${row}`),
      operator: form.text(`operator-${row}`),
      values: form.text(`values-${row}`),
    }))
    .filter((_, row) => row !== form.target("remove"));
  const wantsAnother = form.text("intent") === "add" && conditions.length < CONFIG_LIMITS.conditions;
  return {
    conditions: wantsAnother || conditions.length === 0 ? [...conditions, BLANK] : conditions,
    description: form.trimmed("description"),
    resolution: readResolution(form, feature),
  };
}

/** The operators are taken on trust here, and checked with the rest of the config. */
export async function toRule({ conditions, description, resolution }: RuleValues, feature: Feature): Promise<Rule> {
  const read: Condition[] = [];
  for (const { input, operator, values } of conditions) {
    // A list can be long, so other requests are let in before each.
    await nextTurn();
    read.push({ input, operator: operator as OperatorName, values: valuesFromLines(values, takesPatterns(operator)) });
  }
  const [first, ...and] = read;
  return { ...assertDefined(first), and, description, resolution: toResolution(resolution, feature) };
}

/** The form shows an operator's phrase, not its name. */
function inFormWords(message: string): string {
  const [name] = message.split(" ");
  const label = OPERATOR_OPTIONS.find(({ value }) => value === name)?.label;
  return label ? `“${label}”${message.slice(name?.length)}` : message;
}

export function placeRuleIssue(issue: Issue): FieldError {
  const [, andPosition, field] =
    /\.rules\[\d+\](?:\.and\[(\d+)\])?\.(input|operator|values)(?:\[\d+\])?$/.exec(issue.path) ?? [];
  if (!field) return placeResolutionIssue(issue);
  return {
    field: `${field}-${andPosition === undefined ? 0 : Number(andPosition) + 1}`,
    message: inFormWords(issue.message),
  };
}
