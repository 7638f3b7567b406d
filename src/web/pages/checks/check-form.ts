// The fields of the editor for a check.

import { FileError } from "../../../encoding/errors.js";
import type { Check, Config, Variant } from "../../../engine/types.js";
import type { Issue } from "../../../format/errors.js";
import { own, sameJson } from "../../../support/records.js";
import { readContextText } from "../../../user-files/context-text.js";
import { fingerprint } from "../../forms/fingerprint.js";
import { type FieldError, type Form, FormErrors } from "../../forms/form.js";
import { peersOf } from "../../models/variant-labels.js";
import {
  type ConditionValues,
  conditionValues,
  placeConditionIssue,
  readConditions,
  toConditions,
} from "../targeting/conditions-form.js";
import { contextText } from "./counterexample.js";

export interface CheckValues {
  feature: string;
  env: string;
  /** Undefined in a check on a kind of user. */
  context: string | undefined;
  conditions: ConditionValues[];
  /** Whether the ticked values are the only ones allowed, or the ones ruled out. */
  gets: "only" | "never";
  /** The names of the ticked boxes. */
  ticked: string[];
  /** The flag whose values the boxes were drawn for. */
  tickedFor?: string;
  description: string;
}

/** A box is named after its value, so that a tick still means the same if the flag's variants move. */
const boxFor = (value: Variant) => `value-${fingerprint(value)}`;

const refusal = (field: string, message: string) => new FormErrors([{ field, message }]);

/** The values that the flag can serve, by box. */
function servable(config: Config, featureKey: string): Map<string, Variant> {
  const feature = own(config.features, featureKey);
  return new Map((feature ? peersOf(feature) : []).map((value) => [boxFor(value), value]));
}

/** Also offers any other value that the saved check allows. */
export function offeredValues(config: Config, featureKey: string, saved: Check | undefined): Map<string, Variant> {
  const offered = servable(config, featureKey);
  const known = [...offered.values()];
  for (const value of saved?.feature === featureKey ? saved.serves : []) {
    if (!known.some((other) => sameJson(other, value))) offered.set(boxFor(value), value);
  }
  return offered;
}

export function blankValues(config: Config, feature: string, env: string): CheckValues {
  const conditions = conditionValues([], config);
  return { feature, env, context: undefined, conditions, gets: "only", ticked: [], description: "" };
}

export function savedValues(config: Config, check: Check): CheckValues {
  const offered = [...offeredValues(config, check.feature, check)];
  return {
    feature: check.feature,
    env: check.environment,
    context: check.context && contextText(check.context),
    conditions: check.when?.length ? conditionValues(check.when, config) : [],
    gets: "only",
    ticked: offered.filter(([, value]) => check.serves.some((each) => sameJson(each, value))).map(([box]) => box),
    description: check.description ?? "",
  };
}

export function readValues(form: Form): CheckValues {
  const intent = form.text("intent");
  const hasConditions = intent !== "everyone" && (form.has("input-0") || intent === "add");
  return {
    feature: form.text("feature"),
    env: form.text("env"),
    context: form.has("context") ? form.text("context") : undefined,
    conditions: hasConditions ? readConditions(form) : [],
    gets: form.text("gets") === "never" ? "never" : "only",
    ticked: form.names().filter((name) => name.startsWith("value-")),
    tickedFor: form.text("seen-feature"),
    description: form.trimmed("description"),
  };
}

/** The ticked boxes whose values the flag has lost since they were drawn. Ticks made for another flag just lapse. */
export function lostBoxes({ feature, ticked, tickedFor }: CheckValues, offered: Map<string, Variant>): string[] {
  return tickedFor === feature ? ticked.filter((box) => !offered.has(box)) : [];
}

function allowedValues(values: CheckValues, config: Config, saved: Check | undefined): Variant[] {
  const { feature, gets, ticked } = values;
  const offered = offeredValues(config, feature, saved);
  if (lostBoxes(values, offered).length > 0)
    throw refusal("serves", "A value that you ticked has been changed or removed. Untick it, and check the others.");
  if (!ticked.some((box) => offered.has(box))) throw refusal("serves", "Tick at least one value.");
  const allowed = [...(gets === "only" ? offered : servable(config, feature))]
    .filter(([box]) => ticked.includes(box) === (gets === "only"))
    .map(([, value]) => value);
  if (allowed.length === 0) throw refusal("serves", "That rules out every value. Leave at least one unticked.");
  const isAllowed = (value: Variant) => allowed.some((other) => sameJson(other, value));
  // The same values keep their saved order, so that an untouched form changes nothing.
  return saved?.serves.length === allowed.length && saved.serves.every(isAllowed) ? saved.serves : allowed;
}

function toContext(text: string): NonNullable<Check["context"]> {
  try {
    return { ...readContextText(text) } as NonNullable<Check["context"]>;
  } catch (error) {
    throw error instanceof FileError ? refusal("context", error.message) : error;
  }
}

const isBlank = ({ input, operator, values }: ConditionValues) => operator === "IsOneOf" && !input && !values.trim();

/** Throws FormErrors. */
export async function toCheck(values: CheckValues, config: Config, saved: Check | undefined): Promise<Check> {
  const { feature, env, context, conditions, description } = values;
  if (!own(config.features, feature)) throw refusal("feature", "Choose a flag.");
  if (!own(config.environments, env)) throw refusal("env", "Choose an environment.");
  const whom =
    context === undefined
      ? { when: conditions.every(isBlank) ? [] : await toConditions(conditions, config) }
      : { context: toContext(context) };
  const serves = allowedValues(values, config, saved);
  return { ...(description && { description }), feature, environment: env, ...whom, serves };
}

export function placeCheckIssue(issue: Issue): FieldError | undefined {
  const [, field] = /^checks\[\d+\]\.(context|serves|description)/.exec(issue.path) ?? [];
  if (field) return { field, message: issue.message };
  // The conditions have the same fields as a rule's, whose first stands in the rule and the rest under `and`.
  const path = issue.path.replace(/\.when\[(\d+)\]/, (_, row) => `.rules[0]${row > 0 ? `.and[${row - 1}]` : ""}`);
  return placeConditionIssue({ ...issue, path });
}
