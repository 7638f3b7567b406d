// The fields of parts/conditions.njk, for any form that edits a list of conditions.

import { setImmediate as nextTurn } from "node:timers/promises";
import { inputOf, type Population } from "../../../analysis/audience/population.js";
import type { OperatorName } from "../../../engine/operators.js";
import { namesFlag } from "../../../engine/parts.js";
import type { Condition, Config } from "../../../engine/types.js";
import type { Issue } from "../../../format/errors.js";
import { CONFIG_LIMITS } from "../../../format/limits.js";
import type { Scalar } from "../../../support/json.js";
import { own } from "../../../support/records.js";
import { shorten } from "../../../support/words.js";
import { type FieldError, type Form, FormErrors } from "../../forms/form.js";
import { valuesFromLines, valuesToLines } from "../../forms/value-lines.js";
import { OPERATOR_OPTIONS, suitedOperators } from "./operator-choices.js";
import { servedFromLines, servedLine } from "./served-lines.js";

export interface ConditionValues {
  input: string;
  operator: string;
  values: string;
}

const BLANK: ConditionValues = { input: "", operator: "IsOneOf", values: "" };
const MOST_HINTED = 5;
const FLAG_OPERATORS = ["FlagServes", "NotFlagServes"];

const optionFor = (operator: string) => OPERATOR_OPTIONS.find(({ value }) => value === operator);

function linesOf(condition: Condition, config: Config): string {
  const { input, operator, values } = condition;
  if (operator === "Exists") return values[0] ? "yes" : "no";
  const parent = namesFlag(condition) && own(config.features, input);
  return parent ? values.map((value) => servedLine(value, parent)).join("\n") : valuesToLines(values);
}

export function conditionValues(conditions: readonly Condition[], config: Config): ConditionValues[] {
  if (conditions.length === 0) return [BLANK];
  return conditions.map((each) => ({ input: each.input, operator: each.operator, values: linesOf(each, config) }));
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

function readAnswer(text: string, field: string): boolean {
  if (/^(yes|true|)$/i.test(text)) return true;
  if (/^(no|false)$/i.test(text)) return false;
  throw new FormErrors([{ field, message: "“exists” takes yes or no. Type one of them." }]);
}

function valuesOf({ input, operator, values }: ConditionValues, config: Config, field: string): Scalar[] {
  const kind = optionFor(operator)?.kind;
  if (kind === "presence") return [readAnswer(values.trim(), field)];
  // A key such as 2024 is text.
  if (kind === "segment") return valuesFromLines(values).map(String);
  const parent = kind === "flag" && own(config.features, input);
  return parent ? (servedFromLines(values, parent, field) as Scalar[]) : valuesFromLines(values, kind === "pattern");
}

/** The operators are taken on trust here, and checked with the rest of the config. */
export async function toConditions(typed: ConditionValues[], config: Config): Promise<Condition[]> {
  const read: Condition[] = [];
  for (const [row, condition] of typed.entries()) {
    // A list can be long, so other requests are let in before each.
    await nextTurn();
    read.push({
      input: optionFor(condition.operator)?.kind === "segment" ? "" : condition.input,
      operator: condition.operator as OperatorName,
      values: valuesOf(condition, config, `values-${row}`),
    });
  }
  return read;
}

export function placeConditionIssue({ path, message }: Issue): FieldError | undefined {
  const [, andPosition, field] =
    /\.rules\[\d+\](?:\.and\[(\d+)\])?\.(input|operator|values)(?:\[\d+\])?$/.exec(path) ?? [];
  if (!field) return undefined;
  return { field: `${field}-${andPosition === undefined ? 0 : Number(andPosition) + 1}`, message };
}

/** Whose rule is being edited. It cannot name itself, and only a flag's rule can name flags. */
export interface ConditionsOwner {
  config: Config;
  kind: "flag" | "segment";
  key: string;
}

type Choice = [line: string, name: string];

const MOST_CHOICES = 20;
const LONGEST_CHOICE = 200;

/** The segments and flags that a condition may name. */
function namesFor({ config, kind, key }: ConditionsOwner) {
  const segments = Object.entries(config.segments ?? {})
    .filter(([other]) => kind !== "segment" || other !== key)
    .map(([other, { description }]): Choice => [other, shorten(description)]);
  const flags = Object.entries(kind === "flag" ? config.features : {})
    .filter(([other]) => other !== key)
    .map(([other, feature]): [string, Choice[]] => [
      other,
      feature.variants
        .slice(0, MOST_CHOICES)
        .map((variant, position): Choice => [servedLine(variant, feature), feature.variantNames?.[position] ?? ""])
        .filter(([line]) => line.length <= LONGEST_CHOICE),
    ]);
  return { segments, flags };
}

type Names = ReturnType<typeof namesFor>;

function rowModel(typed: ConditionValues, population: Population, { segments, flags }: Names) {
  const { kind = "text", match } = optionFor(typed.operator) ?? {};
  const input = inputOf(population, typed.input);
  const variants = flags.find(([key]) => key === typed.input)?.[1];
  const suited: string[] = input ? suitedOperators(input) : variants ? FLAG_OPERATORS : [];
  const counted = match === "end" && input?.domains.length ? input.domains : input?.common;
  const isOffered = (option: (typeof OPERATOR_OPTIONS)[number]) =>
    option.value === typed.operator ||
    ((option.kind !== "segment" || segments.length > 0) && (option.kind !== "flag" || flags.length > 0));
  const choices = (kind === "segment" ? segments : kind === "flag" && variants) || [];
  return {
    ...typed,
    kind,
    suitedOperators: suited.flatMap((name) => optionFor(name) ?? []),
    otherOperators: OPERATOR_OPTIONS.filter((option) => !suited.includes(option.value) && isOffered(option)),
    common: ["segment", "flag", "presence"].includes(kind) ? [] : (counted?.slice(0, MOST_HINTED) ?? []),
    choices: choices.slice(0, MOST_CHOICES),
  };
}

export function conditionsModel(typed: ConditionValues[], population: Population, owner: ConditionsOwner) {
  const names = namesFor(owner);
  const inputs = [
    ...names.flags.map(([key]) => [key, { suited: FLAG_OPERATORS, common: [], domains: [] }]),
    ...[...population.inputs].map(([name, input]) => [
      name,
      { suited: suitedOperators(input), common: input.common, domains: input.domains },
    ]),
  ];
  return {
    rows: typed.map((row) => rowModel(row, population, names)),
    canAdd: typed.length < CONFIG_LIMITS.conditions,
    flagKeys: names.flags.map(([key]) => key),
    /** For src/browser/input-advice.ts, which follows the input as it is typed. */
    advice: JSON.stringify({ operators: OPERATOR_OPTIONS.map(({ value }) => value), inputs, ...names }),
  };
}
