// A rule holds its variants by position. Known by their values, it is still the same rule once they are renumbered.
import type { Feature, Resolution, Rule } from "../../../engine/types.js";
import { memoize } from "../../../support/memoize.js";
import { fingerprint } from "../../forms/fingerprint.js";

export const variantPrints = memoize(({ variants }: Feature) => variants.map(fingerprint));

function byValue(resolution: Resolution, variants: string[]): unknown {
  switch (resolution.type) {
    case "selection":
      return variants[resolution.selection - 1];
    case "distribution": {
      const shares = resolution.distribution.flatMap((weight, row) => (weight ? `${variants[row]} ${weight}` : []));
      return { ...resolution, distribution: shares.sort() };
    }
    case "schedule":
      return resolution.steps.map((step) => [step.at, byValue(step.resolution, variants)]);
    default:
      return resolution;
  }
}

export const ruleIdentity = (feature: Feature) => (rule: Rule) =>
  fingerprint({ ...rule, resolution: byValue(rule.resolution, variantPrints(feature)) });
