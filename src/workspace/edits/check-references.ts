// Checks, when what they name is renamed or deleted.
import { followRenames, type Renamed } from "../../analysis/checks/identity.js";
import { checkName } from "../../analysis/words/checks.js";
import type { Check, Condition, Config } from "../../engine/types.js";

export function changeChecks(config: Config, change: (checks: Check[]) => Check[]): Config {
  return config.checks ? { ...config, checks: change(config.checks) } : config;
}

export const withoutChecks = (config: Config, goes: (check: Check) => boolean) =>
  changeChecks(config, (checks) => checks.filter((check) => !goes(check)));

export const withChecksFollowing = (config: Config, renamed: Renamed) =>
  changeChecks(config, (checks) => checks.map((check) => followRenames(check, renamed)));

/** The checks that have such a condition, in words. */
export function checksWith(config: Config, isMeant: (condition: Condition) => boolean): string[] {
  const checks = config.checks?.filter(({ when }) => when?.some(isMeant)) ?? [];
  return checks.map((check) => `the check ${checkName(config, check)}`);
}
