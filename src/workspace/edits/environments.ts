import type { Config, Environment } from "../../engine/types.js";
import { mapRecord, withEntry, withoutEntry } from "../../support/records.js";
import { EditRefused } from "../errors.js";
import { withoutChecks } from "./check-references.js";
import { type Edit, inEnvironment, requireNewKey, startingTargeting } from "./edit.js";

export function addEnvironment(key: string, environment: Environment): Edit<Config> {
  return (config) => {
    requireNewKey(config.environments, key, "an environment");
    return {
      ...config,
      environments: withEntry(config.environments, key, environment),
      features: mapRecord(config.features, (feature) => ({
        ...feature,
        targeting: withEntry(feature.targeting, key, startingTargeting(feature.defaultSelection)),
      })),
    };
  };
}

/** The key stays, because programs and API keys name it. */
export function renameEnvironment(key: string, environment: Environment): Edit<Config> {
  return (config) => {
    inEnvironment(config.environments, key);
    return { ...config, environments: withEntry(config.environments, key, environment) };
  };
}

export function deleteEnvironment(key: string): Edit<Config> {
  return (config) => {
    inEnvironment(config.environments, key);
    if (Object.keys(config.environments).length === 1) {
      throw new EditRefused("This is the only environment, and flags need one. Add another first.");
    }
    return {
      ...withoutChecks(config, ({ environment }) => environment === key),
      environments: withoutEntry(config.environments, key),
      features: mapRecord(config.features, (feature) => ({
        ...feature,
        targeting: withoutEntry(feature.targeting, key),
      })),
    };
  };
}
