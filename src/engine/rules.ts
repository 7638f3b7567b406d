// Rules' conditions, ready to test, and the two kinds that look past the context: segments and prerequisites.
import { assertDefined, sameJson } from "../support/records.js";
import { type InputCondition, PresenceCondition, ValueCondition } from "./conditions.js";
import type { Evaluation, TracedEvaluation } from "./evaluation.js";
import type { Dependencies, LinkedFlag, LinkedSegment } from "./link.js";
import { OPERATORS } from "./operators.js";
import { conditionsOf, wantedVariants } from "./parts.js";
import type { Condition, ConditionTrace, Context, Outcome, RuleTrace, SegmentRule, SegmentTrace } from "./types.js";

export type PreparedCondition = InputCondition | SegmentCondition | FlagCondition;

export function prepareConditions(rule: SegmentRule, { segments, prerequisites }: Dependencies): PreparedCondition[] {
  return conditionsOf(rule).map((condition) => {
    const operator = OPERATORS[condition.operator];
    if (operator.kind === "presence") return new PresenceCondition(condition);
    if (operator.kind === "flag")
      return new FlagCondition(condition, assertDefined(prerequisites.get(condition.input)), operator.negated);
    if (operator.kind !== "segment") return new ValueCondition(condition, operator);
    const named = [...new Set(condition.values)].map((key) => assertDefined(segments.get(String(key))));
    return new SegmentCondition(condition, named, operator.negated);
  });
}

export function allHold(conditions: readonly PreparedCondition[], context: Context, evaluation: Evaluation): boolean {
  for (const condition of conditions) if (!condition.holds(context, evaluation)) return false;
  return true;
}

/** `matchedIndex` is the rule that decided, or 0. */
export function traceRules(
  rules: readonly (readonly PreparedCondition[])[],
  matchedIndex: number,
  context: Context,
  evaluation: TracedEvaluation,
): RuleTrace[] {
  return rules.map((rule, position) => {
    const ruleIndex = position + 1;
    const conditions = rule.map((condition) => condition.trace(context, evaluation));
    const isFailed = matchedIndex === 0 || ruleIndex < matchedIndex;
    const status = isFailed ? "failed" : ruleIndex === matchedIndex ? "matched" : "not-reached";
    return { ruleIndex, status, holds: conditions.every(({ holds }) => holds), conditions };
  });
}

export class PreparedSegment {
  readonly rules: PreparedCondition[][];

  constructor(private readonly segment: LinkedSegment) {
    this.rules = segment.rules.map((rule) => prepareConditions(rule, segment));
  }

  /** The first rule that holds, or 0 for a user who is not in the segment. */
  match(context: Context, evaluation: Evaluation): number {
    const known = evaluation.known<number>(this);
    if (known !== undefined) return known;
    let position = 0;
    for (const conditions of this.rules) {
      position++;
      if (allHold(conditions, context, evaluation)) return evaluation.keep(this, position);
    }
    return evaluation.keep(this, 0);
  }

  trace(context: Context, evaluation: TracedEvaluation): SegmentTrace {
    let trace = evaluation.segments.get(this.segment.key);
    if (!trace) {
      const ruleIndex = this.match(context, evaluation);
      trace = { holds: ruleIndex > 0, ruleIndex, rules: traceRules(this.rules, ruleIndex, context, evaluation) };
      evaluation.segments.set(this.segment.key, trace);
    }
    return trace;
  }
}

export class SegmentCondition {
  constructor(
    readonly source: Condition,
    readonly segments: readonly LinkedSegment[],
    readonly negated: boolean,
  ) {}

  holds(context: Context, evaluation: Evaluation): boolean {
    for (const { prepared } of this.segments) if (prepared.match(context, evaluation) > 0) return !this.negated;
    return this.negated;
  }

  trace(context: Context, evaluation: TracedEvaluation): ConditionTrace {
    const segments = this.segments.map(({ key, prepared }) => {
      const { holds, ruleIndex } = prepared.trace(context, evaluation);
      return { key, holds, ruleIndex };
    });
    const actual = segments.filter(({ holds }) => holds).map(({ key }) => key);
    return { ...this.source, holds: this.holds(context, evaluation), actual, segments };
  }
}

export class FlagCondition {
  /** Variants can be large, so each of the flag's outcomes is compared once. */
  private readonly verdicts = new Map<Outcome, boolean>();

  constructor(
    readonly source: Condition,
    readonly flag: LinkedFlag,
    private readonly negated: boolean,
  ) {}

  holds(context: Context, evaluation: Evaluation): boolean {
    return this.accepts(this.flag.prepared.decideOnce(context, evaluation));
  }

  accepts(outcome: Outcome): boolean {
    let verdict = this.verdicts.get(outcome);
    if (verdict === undefined) {
      verdict = wantedVariants(this.source).some((wanted) => sameJson(wanted, outcome.variant)) !== this.negated;
      this.verdicts.set(outcome, verdict);
    }
    return verdict;
  }

  trace(context: Context, evaluation: TracedEvaluation): ConditionTrace {
    const { key, prepared } = this.flag;
    if (!evaluation.prerequisites.has(key)) evaluation.prerequisites.set(key, prepared.trace(context, evaluation));
    const outcome = prepared.decideOnce(context, evaluation);
    return { ...this.source, holds: this.accepts(outcome), actual: outcome.variant, flag: { key, ...outcome } };
  }
}
