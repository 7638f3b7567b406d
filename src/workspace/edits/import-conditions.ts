// The reader's own conditions, when an import replaces the flags that they name.

import { requirementOf } from "../../analysis/checks/identity.js";
import { usesOf } from "../../analysis/config/dependencies.js";
import { namesFlag } from "../../engine/parts.js";
import type { Config } from "../../engine/types.js";
import { filterRecord, mapRecord, own, sameJson } from "../../support/records.js";
import { carryConditions } from "./dependants.js";
import { inferSuccession } from "./variant-successors.js";

/** What an import keeps of the reader's config. Conditions that come with the file already speak of its flags. */
export interface Kept {
  features: string[];
  /** The reader's checks come first. */
  checkCount: number;
}

export function hasConditionsOnFlags(config: Config): boolean {
  const isInRules = Object.keys(config.features).some((key) => usesOf(config, "flags", key).length > 0);
  return isInRules || (config.checks ?? []).some(({ when }) => when?.some(namesFlag));
}

/** `imported` is the valid result of the import. */
export function withConditionsCarried(before: Config, imported: Config, kept: Kept): Config {
  const { features, checks = [] } = imported;
  const start: Config = {
    ...imported,
    features: filterRecord(features, (key) => kept.features.includes(key)),
    checks: checks.slice(0, kept.checkCount),
  };
  let carried = start;
  for (const [key, to] of Object.entries(features)) {
    const from = own(before.features, key);
    if (from && !sameJson(from, to)) carried = carryConditions(carried, key, inferSuccession(from, to));
  }
  if (carried === start) return imported;
  const ours = carried.checks ?? [];
  const requirements = new Set(ours.map(requirementOf));
  return {
    ...imported,
    features: mapRecord(features, (feature, key) => own(carried.features, key) ?? feature),
    checks: [...ours, ...checks.slice(kept.checkCount).filter((check) => !requirements.has(requirementOf(check)))],
  };
}
