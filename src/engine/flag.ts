import type { Scalar } from "../support/json.js";
import { Buckets } from "./buckets.js";
import { type Clock, Evaluation, TracedEvaluation } from "./evaluation.js";
import { allHold, type Testable, traceRules } from "./matching.js";
import { type PreparedResolution, prepareResolution, type TimedResolution, type Variants } from "./resolutions.js";
import type { Context, Explanation, Outcome, Rule, Targeting } from "./types.js";

/** What preparing reads of a linked flag. */
interface FlagSource extends Variants {
  seed: string;
  targeting: Targeting;
  segments: { size: number };
  prerequisites: { size: number };
  instants: readonly number[];
}

interface PreparedRule<Condition> {
  conditions: Condition[];
  resolution: TimedResolution;
}

/** A flag with no segment, prerequisite or schedule never reads its evaluation, so all such flags share this one. */
const UNUSED = new Evaluation("", () => 0);

/** One feature in one environment, ready to evaluate. */
export class PreparedFlag<Condition extends Testable = Testable> {
  readonly rules: readonly PreparedRule<Condition>[];
  /** None while the rules are switched off. */
  readonly activeRules: readonly PreparedRule<Condition>[];
  readonly defaultResolution: TimedResolution;
  private readonly standsAlone: boolean;

  constructor(flag: FlagSource, prepareConditions: (rule: Rule) => Condition[]) {
    const { targeting } = flag;
    const buckets = new Buckets(flag.seed);
    this.defaultResolution = prepareResolution(targeting.resolution, buckets, flag, 0);
    this.rules = targeting.rules.map((rule, position) => ({
      conditions: prepareConditions(rule),
      resolution: prepareResolution(rule.resolution, buckets, flag, position + 1),
    }));
    this.activeRules = targeting.rulesEnabled ? this.rules : [];
    this.standsAlone = flag.segments.size + flag.prerequisites.size + flag.instants.length === 0;
  }

  /** The first rule whose conditions all hold, else the default. */
  private resolutionFor(context: Context, evaluation: Evaluation): PreparedResolution {
    for (const { conditions, resolution } of this.activeRules) {
      if (allHold(conditions, context, evaluation)) return resolution.inForce(evaluation);
    }
    return this.defaultResolution.inForce(evaluation);
  }

  decide(context: Context, key: Scalar, now: Clock): Outcome {
    return this.resolutionFor(context, this.standsAlone ? UNUSED : new Evaluation(key, now)).resolve(context, key);
  }

  /** As part of a larger evaluation, which may reach this flag by several routes. */
  decideOnce(context: Context, evaluation: Evaluation): Outcome {
    return (
      evaluation.known<Outcome>(this) ??
      evaluation.keep(this, this.resolutionFor(context, evaluation).resolve(context, evaluation.key))
    );
  }

  explain(context: Context, key: Scalar, now: Clock): Explanation {
    const evaluation = new TracedEvaluation(key, now);
    const explanation = this.trace(context, evaluation);
    const { segments, prerequisites } = evaluation;
    return {
      ...explanation,
      ...(segments.size > 0 && { segments: Object.fromEntries(segments) }),
      ...(prerequisites.size > 0 && { prerequisites: Object.fromEntries(prerequisites) }),
    };
  }

  /** This flag's own path. Those of the segments and flags that it names are left in `evaluation`. */
  trace(context: Context, evaluation: TracedEvaluation): Explanation {
    const { variant, variantIndex, ruleIndex, ...details } = this.decideOnce(context, evaluation);
    const resolution = (this.rules[ruleIndex - 1]?.resolution ?? this.defaultResolution).inForce(evaluation);
    const conditions = this.rules.map((rule) => rule.conditions);
    const rules = traceRules(conditions, ruleIndex, context, evaluation);
    return {
      variant,
      variantIndex,
      reason: ruleIndex === 0 ? "DefaultResolution" : "MatchingRule",
      ruleIndex,
      ...details,
      ...resolution.trace(context, evaluation.key),
      resolution: resolution.source,
      rules: this.activeRules === this.rules ? rules : rules.map((rule) => ({ ...rule, status: "skipped" })),
    };
  }
}
