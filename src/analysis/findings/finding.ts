import type { Variant } from "../../engine/types.js";
import type { Decision } from "../model/model.js";

/** A finding is about a flag or a segment. */
export interface FindingPlace {
  feature?: string;
  segment?: string;
  environment?: string;
  ruleIndex?: number;
}

export type FindingDetail =
  | { kind: "unreachable-rule"; coveredBy: number[] }
  | { kind: "rules-disabled"; ruleCount: number }
  | { kind: "unknown-input"; input: string; known: string[] }
  /** `input` is a name for the key that this engine is not always given. */
  | { kind: "targeting-key"; input: string }
  /** `samples` has some values that users do have, for each input that the rule tests. */
  | { kind: "matches-nobody"; userCount: number; samples: Map<string, string[]> }
  /** `unreleased` means that the one value is the default variant, as for a flag that has just been made. */
  | { kind: "ready-to-remove"; value: Variant; removable: "flag" | "unreleased" | "targeting" }
  | { kind: "finished-schedule"; last: Decision }
  /** A condition looks for `values`, in a rule or else in the `check` of this name. `known` are the variants there are. */
  | { kind: "never-served"; prerequisite: string; values: Variant[]; known: Variant[]; check?: string }
  | { kind: "unused-segment" }
  | { kind: "missing-variant"; name: string; known: string[] };

export type Finding = FindingPlace & FindingDetail;
