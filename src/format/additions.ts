import type { OperatorName } from "../engine/operators.js";
import { conditionsOf, resolutionsOf } from "../engine/parts.js";
import type { Config, Feature } from "../engine/types.js";

const LATER_OPERATORS = new Set<OperatorName>([
  "VersionEquals",
  "VersionAbove",
  "VersionAtMost",
  "Exists",
  "FlagServes",
  "NotFlagServes",
]);

function featureFitsFormat1({ variantNames, seed, targeting }: Feature): boolean {
  const entries = Object.values(targeting);
  return (
    variantNames === undefined &&
    seed === undefined &&
    entries.flatMap(resolutionsOf).every(({ type }) => type !== "schedule") &&
    entries.every(({ rules }) => rules.flatMap(conditionsOf).every(({ operator }) => !LATER_OPERATORS.has(operator)))
  );
}

/** Whether a release that knows only storage format 1 can read this config. */
export const fitsFormat1 = ({ segments, features, checks }: Config) =>
  segments === undefined && checks === undefined && Object.values(features).every(featureFitsFormat1);
