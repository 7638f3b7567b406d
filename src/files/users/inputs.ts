import { conditionsOf } from "../../engine/conditions.js";
import type { Config, OperatorName } from "../../engine/types.js";
import type { InputUse } from "./columns.js";

/** The inputs that a config's rules read, which guide how a users file is understood. */
export type InputUses = Record<string, InputUse>;

const USES: Partial<Record<OperatorName, InputUse>> = {
  VersionAtLeast: "version",
  VersionBelow: "version",
  Before: "date",
  After: "date",
};

export function inputsUsedBy(config: Config): InputUses {
  const inputs = new Map<string, InputUse>();
  const add = (name: string, use?: InputUse) => inputs.set(name, use ?? inputs.get(name) ?? "other");
  for (const targeting of Object.values(config.features).flatMap((feature) => Object.values(feature.targeting))) {
    for (const { input, operator } of targeting.rules.flatMap(conditionsOf)) add(input, USES[operator]);
    for (const { resolution } of [targeting, ...targeting.rules]) {
      if (resolution.type === "distribution" && resolution.by !== undefined) add(resolution.by);
    }
  }
  return Object.fromEntries(inputs);
}
