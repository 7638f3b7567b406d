// Finds a config's flags. Each config is linked once.
import { type LinkedConfig, type LinkedFlag, link } from "../engine/link.js";
import type { Config, Feature, Targeting } from "../engine/types.js";
import { assertDefined } from "../support/records.js";

/** One flag in one environment of one config. Caches hang on `linked`, which outlasts edits that do not concern it. */
export interface Flag {
  key: string;
  environmentKey: string;
  feature: Feature;
  targeting: Targeting;
  linked: LinkedFlag;
}

const linkedConfigs = new WeakMap<Config, LinkedConfig>();

/** Pass the version that a new config was made from, so that the flags which it leaves alone carry over. */
export function linkOnce(config: Config, previous?: Config): LinkedConfig {
  let linked = linkedConfigs.get(config);
  if (!linked) {
    linked = link(config, previous && linkOnce(previous));
    linkedConfigs.set(config, linked);
  }
  return linked;
}

export function flagIn(config: Config, key: string, environmentKey: string): Flag | undefined {
  const linked = linkOnce(config).get(key)?.get(environmentKey);
  if (!linked) return undefined;
  return { key, environmentKey, feature: assertDefined(config.features[key]), targeting: linked.targeting, linked };
}
