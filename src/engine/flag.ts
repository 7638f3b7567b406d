import type { Scalar } from "../support/json.js";
import { Buckets } from "./buckets.js";
import { type Clock, Evaluation, TracedEvaluation } from "./evaluation.js";
import type { LinkedFlag } from "./link.js";
import { type PreparedResolution, prepareResolution, type TimedResolution } from "./resolutions.js";
import { allHold, type PreparedCondition, prepareConditions, traceRules } from "./rules.js";
import type { Context, Explanation, Outcome } from "./types.js";

interface PreparedRule {
  conditions: PreparedCondition[];
  resolution: TimedResolution;
}

/** Never asked anything. It spares a flag with no segment, prerequisite or schedule from allocating. */
const UNUSED = new Evaluation("", () => 0);

/** One feature in one environment, ready to evaluate. */
export class PreparedFlag {
  readonly rules: readonly PreparedRule[];
  /** None while the rules are switched off. */
  readonly activeRules: readonly PreparedRule[];
  readonly defaultResolution: TimedResolution;
  private readonly standsAlone: boolean;

  constructor(flag: LinkedFlag) {
    const { targeting } = flag;
    const buckets = new Buckets(flag.seed);
    this.defaultResolution = prepareResolution(targeting.resolution, buckets, flag, 0);
    this.rules = targeting.rules.map((rule, position) => ({
      conditions: prepareConditions(rule, flag),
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
