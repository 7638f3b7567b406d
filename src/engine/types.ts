import type { Json, Scalar } from "../support/json.js";
import type { OperatorName } from "./operators.js";

/** A value a flag can serve: any JSON but null. */
export type Variant = Exclude<Json, null>;

export const FEATURE_TYPES = ["boolean", "number", "string", "any"] as const;
export type FeatureType = (typeof FEATURE_TYPES)[number];

export interface Distribution {
  type: "distribution";
  /** One percentage per variant. */
  distribution: number[];
  by?: string;
}

export type Resolution =
  { type: "selection"; selection: number } | Distribution | { type: "variant"; variant: Variant };

export interface Condition {
  input: string;
  operator: OperatorName;
  values: Scalar[];
}

export interface Rule extends Condition {
  and?: Condition[];
  description?: string;
  resolution: Resolution;
}

export interface Targeting {
  resolution: Resolution;
  rulesEnabled: boolean;
  rules: Rule[];
}

export interface Feature {
  type: FeatureType;
  description: string;
  variants: Variant[];
  defaultSelection: number;
  targeting: Record<string, Targeting>;
}

export interface Environment {
  name: string;
  description: string;
}

export interface Config {
  email?: string;
  version?: number;
  createdAt?: string;
  updatedAt?: string;
  environments: Record<string, Environment>;
  features: Record<string, Feature>;
}

/** Whom a flag is evaluated for. `key` identifies them; rules may read any property. */
export type Context = Readonly<Record<string, unknown>>;

export type FallbackReason = "MissingContextKey" | "ComplexContextKey" | "MissingFeature" | "MissingEnvironment";
export type Reason = FallbackReason | "MatchingRule" | "DefaultResolution";

/** What a flag serves and which rule chose it. Positions count from 1; 0 means unlisted, or no rule. */
export interface Outcome {
  variant: Variant;
  variantIndex: number;
  ruleIndex: number;
}

export interface ConditionTrace extends Condition {
  holds: boolean;
  /** The context's value for `input`. */
  actual: unknown;
  /** Why `actual` was not compared. */
  problem?: "absent" | "object" | "unreadable";
}

export interface RuleTrace {
  ruleIndex: number;
  /** `skipped` means that rules are switched off. */
  status: "matched" | "failed" | "skipped" | "not-reached";
  /** Whether every condition holds, also for a rule that was skipped or not reached. */
  holds: boolean;
  conditions: ConditionTrace[];
}

export interface Explanation<Value = Variant> {
  variant: Value;
  variantIndex: number;
  reason: Reason;
  ruleIndex: number;
  /** 0 to 9999; distributions only. */
  bucket?: number;
  /** What was hashed; distributions only. `byUnusable` names a `by` input that gave way to the key. */
  subject?: { input: string; value: Scalar; byUnusable?: string };
  /** Absent when the fallback is served. */
  resolution?: Resolution;
  rules: RuleTrace[];
}
