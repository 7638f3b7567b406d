// One user's path through a flag's rules, and through the segments and flags that they name.
import { reachedFrom } from "../../../analysis/config/dependencies.js";
import { type Flag, flagIn } from "../../../analysis/config/flags.js";
import { describeActual, describeReason, RULE_STATUS } from "../../../analysis/words/reasons.js";
import { readsInput } from "../../../engine/parts.js";
import type { ConditionTrace, Config, Explanation, RuleTrace } from "../../../engine/types.js";
import { assertDefined } from "../../../support/records.js";
import { shorten } from "../../../support/words.js";
import { conditionModelIn } from "../../models/conditions.js";
import { cellText } from "../../models/context.js";
import { RuleModels } from "../../models/rules.js";
import { swatchOf } from "../../models/swatch.js";
import { urls } from "../../urls.js";

/** More paths than this start closed. */
const MOST_OPEN = 4;

const anchorOf = (kind: "segment" | "flag", key: string) => `path-${kind}-${key}`;

function traceModel(condition: ConditionTrace, environmentKey?: string) {
  const { segments = [], flag, problem } = condition;
  return {
    ...conditionModelIn(condition, undefined, environmentKey),
    holds: condition.holds,
    actual: readsInput(condition) ? cellText(condition.actual) : "",
    /** In place of `actual`, where a value would not say how it went. */
    how: (problem || !readsInput(condition)) && describeActual(condition),
    opens: [
      ...segments.map(({ key }) => ({ key, anchor: anchorOf("segment", key) })),
      ...(flag ? [{ key: flag.key, anchor: anchorOf("flag", flag.key) }] : []),
    ],
  };
}

function tracedRule({ ruleIndex, status, conditions }: RuleTrace, description = "", environmentKey?: string) {
  return {
    index: ruleIndex,
    description: shorten(description, 300),
    status,
    statusLabel: RULE_STATUS[status],
    conditions: conditions.map((condition) => traceModel(condition, environmentKey)),
  };
}

/** One of a flag's rules on a user's path. */
export function ruleStep(trace: RuleTrace, flag: Flag, models: RuleModels) {
  const rule = assertDefined(flag.targeting.rules[trace.ruleIndex - 1]);
  return {
    ...tracedRule(trace, rule.description, flag.environmentKey),
    resolution: models.resolution(rule.resolution),
  };
}

export function flagPath(flag: Flag, { rules, ruleIndex }: Explanation, zone: string) {
  const models = new RuleModels(flag, zone);
  return {
    rules: rules.map((trace) => ruleStep(trace, flag, models)),
    byDefault: { resolution: models.resolution(flag.targeting.resolution), applies: ruleIndex === 0 },
  };
}

function nearestFirst<Trace>(reached: Set<{ key: string }>, traces: Record<string, Trace> = {}): [string, Trace][] {
  return [...reached].map(({ key }) => [key, assertDefined(traces[key])]);
}

/** The path through each segment and flag that is named at any depth, once however many routes lead to it. */
export function innerPaths(
  config: Config,
  { environmentKey, at, linked }: Flag,
  explanation: Explanation,
  zone: string,
) {
  const reached = reachedFrom(linked);
  const flags = nearestFirst(reached.flags, explanation.prerequisites).map(([key, inner]) => ({
    key,
    anchor: anchorOf("flag", key),
    href: urls.flag(key, environmentKey),
    swatch: swatchOf(inner),
    reason: describeReason(inner),
    ...flagPath(assertDefined(flagIn(config, key, environmentKey, at)), inner, zone),
  }));
  const segments = nearestFirst(reached.segments, explanation.segments).map(([key, { ruleIndex, rules }]) => ({
    key,
    anchor: anchorOf("segment", key),
    href: urls.segment(key),
    ruleIndex,
    rules: rules.map((trace) => ({
      ...tracedRule(trace, config.segments?.[key]?.rules[trace.ruleIndex - 1]?.description),
      resolution: undefined,
    })),
    byDefault: undefined,
  }));
  return { flags, segments, areFew: flags.length + segments.length <= MOST_OPEN };
}

/** The inputs that are read on the way, also through segments and other flags. */
export function inputsRead(explanation: Explanation): string[] {
  const flags = [explanation, ...Object.values(explanation.prerequisites ?? {})];
  const conditions = [...flags, ...Object.values(explanation.segments ?? {})]
    .flatMap(({ rules }) => rules)
    .flatMap((rule) => rule.conditions);
  const inputs = conditions.filter(readsInput).map(({ input }) => input);
  return [...new Set([...inputs, ...flags.flatMap(({ subject }) => subject?.input ?? [])])];
}
