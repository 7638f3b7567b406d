// Parts of a config in plain words.
import { conditionsOf } from "../engine/conditions.js";
import { OPERATORS } from "../engine/operators.js";
import type { Condition, Config, Resolution, Rule, Variant } from "../engine/types.js";
import { assertDefined, own } from "../support/records.js";
import { listWords, quote, shorten } from "../support/words.js";

/** A value in full. Text is bare, unless it would then look empty or like another type. */
export function valueText(value: unknown): string {
  const isPlainText = typeof value === "string" && /^(?!(?:true|false|null|-?[\d.]+)$)[^\s"[{](?:.*\S)?$/.test(value);
  return isPlainText ? value : JSON.stringify(value);
}

/** Long values, such as URLs, often differ only at the end. */
function cutMiddle(text: string, length = 60): string {
  return text.length > length ? shorten(text, length - 24) + text.slice(-24).toWellFormed() : text;
}

const labels = new WeakMap<object, string>();

/** A value cut to fit a sentence. A variant can be a megabyte and be named a thousand times on a page. */
export function valueLabel(value: unknown): string {
  if (typeof value === "string") return cutMiddle(valueText(cutMiddle(value, 100)));
  if (typeof value !== "object" || value === null) return String(value);
  const label = labels.get(value) ?? cutMiddle(valueText(value));
  labels.set(value, label);
  return label;
}

/** A condition's value. Its type does not matter to any operator, so "3" needs no quotes. */
export function wantedLabel(value: unknown): string {
  if (typeof value !== "string") return valueLabel(value);
  // Quotes show that "a, b" is one value and not two.
  if (value.includes(", ")) return quote(value);
  return /^[\w.-]+$/.test(value) ? shorten(value) : valueLabel(value);
}

export function operatorPhrase({ operator, values }: Condition): string {
  const { phrase } = OPERATORS[operator];
  return values.length === 1 ? phrase.replace(" one of", "") : phrase;
}

export function describeCondition(condition: Condition): string {
  const values = listWords(
    condition.values.map((value, position) => (position < 3 ? wantedLabel(value) : "")),
    "or",
    3,
  );
  return `${shorten(condition.input)} ${operatorPhrase(condition)} ${values}`;
}

export function describeResolution(resolution: Resolution, variants: readonly Variant[]): string {
  if (resolution.type === "selection") return valueLabel(assertDefined(variants[resolution.selection - 1]));
  if (resolution.type === "variant") return valueLabel(resolution.variant);
  const shares = resolution.distribution.flatMap((weight, position) =>
    weight > 0 ? [`${weight}% ${valueLabel(variants[position])}`] : [],
  );
  const by = resolution.by === undefined ? "" : ` by ${shorten(resolution.by)}`;
  return (shares.length > 5 ? listWords(shares, "and", 4) : shares.join(", ")) + by;
}

function describeConditions(rule: Rule): string {
  const conditions = conditionsOf(rule).map(describeCondition);
  return conditions.length > 4 ? listWords(conditions, "and", 3) : conditions.join(" and ");
}

export function describeRule(rule: Rule, variants: readonly Variant[]): string {
  return `if ${describeConditions(rule)}, serve ${describeResolution(rule.resolution, variants)}`;
}

export function environmentName(config: Config, environmentKey: string): string {
  return shorten(own(config.environments, environmentKey)?.name ?? environmentKey);
}
