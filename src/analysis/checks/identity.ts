// What became of a config's checks. They have no keys, so each is recognised by what it says.

import { namesFlag, namesSegments } from "../../engine/parts.js";
import type { Check, Condition, Config } from "../../engine/types.js";
import { groupBy } from "../../support/records.js";
import { flagRenames, segmentRenames } from "../config/renames.js";

/** New keys by old ones. */
export interface Renamed {
  flags?: Map<string, string>;
  segments?: Map<string, string>;
}

export function followRenames(check: Check, { flags, segments }: Renamed): Check {
  const follow = (condition: Condition): Condition => {
    if (namesFlag(condition)) return { ...condition, input: flags?.get(condition.input) ?? condition.input };
    if (!namesSegments(condition)) return condition;
    return { ...condition, values: condition.values.map((key) => segments?.get(String(key)) ?? key) };
  };
  const feature = flags?.get(check.feature) ?? check.feature;
  return { ...check, feature, ...(check.when && { when: check.when.map(follow) }) };
}

/** The checks of `before`, in order, with the keys that flags and segments have in `after`. */
export function checksCarriedOver(before: Config, after: Config): Check[] {
  if (!before.checks) return [];
  const renamed = { flags: flagRenames(before, after), segments: segmentRenames(before, after) };
  return before.checks.map((check) => followRenames(check, renamed));
}

const subjectOf = ({ feature, environment, context, when }: Check) =>
  JSON.stringify([feature, environment, context && Object.entries(context).sort(([a], [b]) => (a < b ? -1 : 1)), when]);

/** Equal for two checks that ask for the same, whatever their descriptions. */
export const requirementOf = (check: Check) =>
  JSON.stringify([subjectOf(check), check.serves.map((value) => JSON.stringify(value)).sort()]);

export function checkEdits(before: Config, after: Config) {
  if (before.checks === after.checks) return [];
  const went = new Map(checksCarriedOver(before, after).entries());
  const came = new Map(after.checks?.entries());
  const pairOff = (identify: (check: Check, position: number) => string) => {
    const waiting = groupBy(went, ([position, check]) => identify(check, position));
    return [...came].flatMap(([position, check]) => {
      const earlier = waiting.get(identify(check, position))?.shift()?.[0];
      return earlier !== undefined && went.delete(earlier) && came.delete(position) ? [check] : [];
    });
  };
  pairOff((check) => JSON.stringify([requirementOf(check), check.description]));
  const isSameLength = before.checks?.length === after.checks?.length;
  const edited = [...pairOff(subjectOf), ...(isSameLength ? pairOff((_, position) => String(position)) : [])];
  const told = <Kind>(kind: Kind, config: Config, checks: Iterable<Check>) =>
    [...checks].map((check) => ({ kind, check, config }));
  return [
    ...told("check-added" as const, after, came.values()),
    ...told("check-edited" as const, after, edited),
    ...told("check-removed" as const, before, went.values()),
  ];
}
