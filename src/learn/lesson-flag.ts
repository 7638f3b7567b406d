import type { OperatorName } from "../engine/operators.js";
import type { Config, Resolution, Rule, Targeting } from "../engine/types.js";
import { demoConfig } from "../population/demo.js";
import type { Scalar } from "../support/json.js";
import { assertDefined, own } from "../support/records.js";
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

/** Sets a lesson's flag, and brings back any environment it needs that the reader has deleted. */
export function putLessonFlag(key: string, flag: FeatureDraft): Edit<Config> {
  return (config) => {
    const missing = Object.keys(flag.targeting ?? {}).filter((name) => !own(config.environments, name));
    const ready = missing.reduce(
      (next, name) => addEnvironment(name, assertDefined(demoConfig.environments[name]))(next),
      config,
    );
    return putFeature(key, flag)(ready);
  };
}
