import { environmentName } from "../../analysis/words/sentences.js";
import type { Config } from "../../engine/types.js";

export function environmentsOf(config: Config) {
  return Object.keys(config.environments).map((key) => ({ key, name: environmentName(config, key) }));
}

export function environmentOptions(config: Config) {
  return environmentsOf(config).map(({ key, name }) => ({ value: key, label: name }));
}

export function environmentTabs(config: Config, current: string, linkTo: (key: string) => string) {
  return environmentsOf(config).map(({ key, name }) => ({ key, name, href: linkTo(key), isCurrent: key === current }));
}

/** Stands for every environment at once. No key can hold this character. */
export const ALL_ENVIRONMENTS = "*";
