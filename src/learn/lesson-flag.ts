import type { OperatorName } from "../engine/operators.js";
import type { Config, Resolution, Rule, Targeting, Variant } from "../engine/types.js";
import { demoConfig } from "../population/demo.js";
import type { Scalar } from "../support/json.js";
import { assertDefined, own, sameJson } from "../support/records.js";
import { placesNeeding, refuseIfNeeded } from "../workspace/edits/dependants.js";
import type { Edit } from "../workspace/edits/edit.js";
import { addEnvironment } from "../workspace/edits/environments.js";
import { type FeatureDraft, putFeature } from "../workspace/edits/features.js";

/** Challenges are graded here, and most of the walk-through happens here. */
export const PRODUCTION = "production";

export const select = (selection: number): Resolution => ({ type: "selection", selection });
export const OFF = select(1);
export const ON = select(2);

export function rule(input: string, operator: OperatorName, value: Scalar, resolution: Resolution): Rule {
  return { input, operator, values: [value], resolution };
}

export function serving(resolution: Resolution, ...rules: Rule[]): Targeting {
  return { resolution, rulesEnabled: true, rules };
}

export function flag(description: string, production: Targeting, variants: Variant[] = [false, true]): FeatureDraft {
  const type = typeof variants[0] === "string" ? "string" : "boolean";
  return { type, description, variants, defaultSelection: 1, targeting: { [PRODUCTION]: production } };
}

export const share = (percent: number): Resolution => ({
  type: "distribution",
  distribution: [100 - percent, percent],
});

/** Refuses if another flag's condition looks for a value that this one has lost since `before`. */
export function requireStillServed(before: Config, after: Config, key: string): void {
  const [was, now] = [own(before.features, key), assertDefined(after.features[key])];
  const isLost = (value: Variant) =>
    !now.variants.some((variant) => sameJson(variant, value)) &&
    (was?.type !== now.type || was.variants.some((variant) => sameJson(variant, value)));
  refuseIfNeeded(placesNeeding(after, key, isLost), `${key} cannot be put back, as a variant would go`);
}

/** Sets a lesson's flag, and brings back any environment it needs that the reader has deleted. */
export function putLessonFlag(key: string, draft: FeatureDraft): Edit<Config> {
  return (config) => {
    const missing = Object.keys(draft.targeting ?? {}).filter((name) => !own(config.environments, name));
    const ready = missing.reduce(
      (next, name) => addEnvironment(name, assertDefined(demoConfig.environments[name]))(next),
      config,
    );
    return putFeature(key, draft)(ready);
  };
}
