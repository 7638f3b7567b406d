// The fields of parts/conditions.njk, for any form that edits a list of conditions.

import { setImmediate as nextTurn } from "node:timers/promises";
import { inputOf, type Population } from "../../../analysis/population.js";
import type { OperatorName } from "../../../engine/operators.js";
import type { Condition } from "../../../engine/types.js";
import type { Issue } from "../../../format/errors.js";
import { CONFIG_LIMITS } from "../../../format/limits.js";
import type { FieldError, Form } from "../../forms/form.js";
import { valuesFromLines, valuesToLines } from "../../forms/value-lines.js";
import { OPERATOR_OPTIONS, suitedOperators } from "./operator-choices.js";

export interface ConditionValues {
  input: string;
  operator: string;
  values: string;
}

const BLANK: ConditionValues = { input: "", operator: "IsOneOf", values: "" };
const MOST_HINTED = 5;

const optionFor = (operator: string) => OPERATOR_OPTIONS.find(({ value }) => value === operator);

export function conditionValues(conditions: readonly Condition[]): ConditionValues[] {
  if (conditions.length === 0) return [BLANK];
  return conditions.map(({ input, operator, values }) => ({ input, operator, values: valuesToLines(values) }));
}

export function readConditions(form: Form): ConditionValues[] {
  const conditions = form
    .rows("input", (row) => ({
      input: form.trimmed(`input-${row}`),
      operator: form.text(`operator-${row}`),
      values: form.text(`values-${row}`),
    }))
    .filter((_, row) => row !== form.target("remove"));
  const wantsAnother = form.text("intent") === "add" && conditions.length < CONFIG_LIMITS.conditions;
  return wantsAnother || conditions.length === 0 ? [...conditions, BLANK] : conditions;
}

/** The operators are taken on trust here, and checked with the rest of the config. */
export async function toConditions(typed: ConditionValues[]): Promise<Condition[]> {
  const read: Condition[] = [];
  for (const { input, operator, values } of typed) {
    // A list can be long, so other requests are let in before each.
    await nextTurn();
    const takesPatterns = optionFor(operator)?.kind === "pattern";
    read.push({ input, operator: operator as OperatorName, values: valuesFromLines(values, takesPatterns) });
  }
  return read;
}

/** The form shows an operator's phrase, not its name. */
function inFormWords(message: string): string {
  const [name = ""] = message.split(" ");
  const label = optionFor(name)?.label;
  return label ? `“${label}”${message.slice(name.length)}` : message;
}

export function placeConditionIssue({ path, message }: Issue): FieldError | undefined {
  const [, andPosition, field] =
    /\.rules\[\d+\](?:\.and\[(\d+)\])?\.(input|operator|values)(?:\[\d+\])?$/.exec(path) ?? [];
  if (!field) return undefined;
  return {
    field: `${field}-${andPosition === undefined ? 0 : Number(andPosition) + 1}`,
    message: inFormWords(message),
  };
}

function rowModel(typed: ConditionValues, population: Population) {
  const input = inputOf(population, typed.input);
  const suited: string[] = input ? suitedOperators(input) : [];
  const wantsDomains = optionFor(typed.operator)?.match === "end" && input?.domains.length;
  return {
    ...typed,
    suitedOperators: suited.flatMap((name) => optionFor(name) ?? []),
    otherOperators: OPERATOR_OPTIONS.filter(({ value }) => !suited.includes(value)),
    common: (wantsDomains ? input.domains : input?.common)?.slice(0, MOST_HINTED) ?? [],
  };
}

export function conditionsModel(typed: ConditionValues[], population: Population) {
  const advice = [...population.inputs].map(([name, input]) => [
    name,
    { suited: suitedOperators(input), common: input.common, domains: input.domains },
  ]);
  return {
    rows: typed.map((row) => rowModel(row, population)),
    canAdd: typed.length < CONFIG_LIMITS.conditions,
    /** For src/browser/input-advice.ts, which follows the input as it is typed. */
    advice: JSON.stringify({ operators: OPERATOR_OPTIONS.map(({ value }) => value), inputs: advice }),
  };
}
