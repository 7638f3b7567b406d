import type { Scalar } from "../support/json.js";
import { Buckets } from "./buckets.js";
import { conditionsOf, PreparedCondition } from "./conditions.js";
import { PreparedResolution } from "./resolutions.js";
import type { Context, Explanation, Outcome, RuleTrace, Targeting, Variant } from "./types.js";

interface PreparedRule {
  conditions: PreparedCondition[];
  resolution: PreparedResolution;
}

function allHold(conditions: PreparedCondition[], context: Context): boolean {
  for (const condition of conditions) if (!condition.holds(context)) return false;
  return true;
}

/** One feature in one environment, ready to evaluate. */
export class PreparedFlag {
  readonly rules: readonly PreparedRule[];
  private readonly rulesEnabled: boolean;
  /** None while the rules are switched off. */
  readonly activeRules: readonly PreparedRule[];
  readonly defaultResolution: PreparedResolution;

  /** The variants are served as they are, so that a flag's environments can share them. */
  constructor(featureKey: string, variants: readonly Variant[], targeting: Targeting) {
    const buckets = new Buckets(featureKey);
    this.rulesEnabled = targeting.rulesEnabled;
    this.defaultResolution = new PreparedResolution(targeting.resolution, buckets, variants, 0);
    this.rules = targeting.rules.map((rule, position) => ({
      conditions: conditionsOf(rule).map((condition) => new PreparedCondition(condition)),
      resolution: new PreparedResolution(rule.resolution, buckets, variants, position + 1),
    }));
    this.activeRules = targeting.rulesEnabled ? this.rules : [];
  }

  /** The first rule whose conditions all hold, else the default. */
  private resolutionFor(context: Context): PreparedResolution {
    for (const rule of this.activeRules) if (allHold(rule.conditions, context)) return rule.resolution;
    return this.defaultResolution;
  }

  decide(context: Context, key: Scalar): Outcome {
    return this.resolutionFor(context).resolve(context, key);
  }

  explain(context: Context, key: Scalar): Explanation {
    const resolution = this.resolutionFor(context);
    const { variant, variantIndex, ruleIndex } = resolution.resolve(context, key);
    return {
      variant,
      variantIndex,
      reason: ruleIndex === 0 ? "DefaultResolution" : "MatchingRule",
      ruleIndex,
      ...resolution.trace(context, key),
      resolution: resolution.source,
      rules: this.rules.map((rule, position) => {
        const conditions = rule.conditions.map((condition) => condition.trace(context));
        const holds = conditions.every((condition) => condition.holds);
        return { ruleIndex: position + 1, status: this.statusOf(position + 1, ruleIndex), holds, conditions };
      }),
    };
  }

  private statusOf(ruleIndex: number, matchedIndex: number): RuleTrace["status"] {
    if (!this.rulesEnabled) return "skipped";
    if (matchedIndex === 0 || ruleIndex < matchedIndex) return "failed";
    return ruleIndex === matchedIndex ? "matched" : "not-reached";
  }
}
