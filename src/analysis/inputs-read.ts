import { conditionsOf, readsInput, resolutionsOf, stepsOf } from "../engine/parts.js";
import type { Condition, Config } from "../engine/types.js";

export interface InputsRead {
  conditions: Condition[];
  /** The inputs that splits go by. */
  subjects: string[];
}

/** Wherever a config looks at a context, switched off or not. */
export function inputsReadBy({ features, segments = {}, checks = [] }: Config): InputsRead {
  const targetings = Object.values(features).flatMap((feature) => Object.values(feature.targeting));
  const rules = [...Object.values(segments), ...targetings].flatMap((part) => part.rules);
  const steps = targetings.flatMap(resolutionsOf).flatMap(stepsOf);
  return {
    conditions: [...rules.flatMap(conditionsOf), ...checks.flatMap(({ when = [] }) => when)].filter(readsInput),
    subjects: steps.flatMap((step) => (step.type === "distribution" && step.by) || []),
  };
}
