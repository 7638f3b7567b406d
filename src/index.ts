export { createEvaluator, type Evaluator, type EvaluatorOptions } from "./engine/evaluator.js";
export type { OperatorName } from "./engine/operators.js";
export type {
  Condition,
  ConditionTrace,
  Config,
  Context,
  Distribution,
  Environment,
  Explanation,
  Feature,
  FeatureType,
  PlainResolution,
  Reason,
  Resolution,
  Rule,
  RuleTrace,
  Schedule,
  Segment,
  SegmentRule,
  SegmentTrace,
  Step,
  Targeting,
  Variant,
} from "./engine/types.js";
export { parseConfig } from "./format/config-text.js";
export { ConfigError, type Issue } from "./format/errors.js";
export type { Json, Scalar } from "./support/json.js";
