// What an import does with checks. The file's have not been validated yet.
import { namesFlag } from "../../engine/parts.js";
import type { Check, Config } from "../../engine/types.js";
import { isRecord, own, sameJson } from "../../support/records.js";

/** Allows for what reading a check would tidy: the operator's case, and a segment condition's empty input. */
function tidied(condition: unknown): unknown {
  if (!isRecord(condition) || typeof condition.operator !== "string") return condition;
  return [condition.input ?? "", condition.operator.toLowerCase(), condition.values];
}

function asksTheSame(check: Check, given: unknown): boolean {
  if (!isRecord(given) || given.feature !== check.feature || given.environment !== check.environment) return false;
  const when = Array.isArray(given.when) ? given.when.map(tidied) : given.when;
  return sameJson([check.context, check.when?.map(tidied), check.serves], [given.context, when, given.serves]);
}

/** The positions of the file's checks that the reader does not have. */
export function newChecksIn({ checks = [] }: Config, given: unknown[]): number[] {
  return given.flatMap((each, position) => (checks.some((check) => asksTheSame(check, each)) ? [] : [position]));
}

/** The checks that still make sense when `features` are the only flags. */
export function checksStillValid(
  { checks = [], features: before }: Config,
  features: Record<string, unknown>,
): Check[] {
  const remains = (key: string) => {
    const flag = own(features, key);
    return isRecord(flag) && (flag.type === undefined || flag.type === own(before, key)?.type);
  };
  return checks.filter(
    ({ feature, when = [] }) => remains(feature) && when.filter(namesFlag).every(({ input }) => remains(input)),
  );
}
