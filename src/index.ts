export { parseConfig } from "./engine/config-text.js";
export { ConfigError, type Issue } from "./engine/errors.js";
export { createEvaluator, type Evaluator } from "./engine/evaluator.js";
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
  Json,
  OperatorName,
  Reason,
  Resolution,
  Rule,
  RuleTrace,
  Scalar,
  Targeting,
  Variant,
} from "./engine/types.js";
