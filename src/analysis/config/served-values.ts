// The values that a flag could serve, whether or not it does today.
import { resolutionsOf, stepsOf } from "../../engine/parts.js";
import type { Feature, Variant } from "../../engine/types.js";
import { memoize } from "../../support/memoize.js";
import { sameJson } from "../../support/records.js";

export const overridesOf = memoize((feature: Feature): Variant[] =>
  Object.values(feature.targeting)
    .flatMap(resolutionsOf)
    .flatMap(stepsOf)
    .flatMap((step) => (step.type === "variant" ? [step.variant] : [])),
);

const isAmong = (values: Variant[], value: Variant) =>
  typeof value === "object" ? values.some((each) => sameJson(each, value)) : values.includes(value);

/** In any environment, and at any step of a schedule. */
export const isOverrideOf = (feature: Feature, value: Variant) => isAmong(overridesOf(feature), value);

export const canServe = (feature: Feature, value: Variant) =>
  isAmong(feature.variants, value) || isOverrideOf(feature, value);
