// What schedules have to do with one user's answer.
import type { Flag } from "../../../analysis/config/flags.js";
import type { NextChange } from "../../../analysis/explain/next-change.js";
import { startsOf } from "../../../engine/parts.js";
import type { Explanation } from "../../../engine/types.js";
import { swatchOf } from "../../models/swatch.js";
import { formatInstant } from "../../zone.js";

export const timeIn = (instant: number, zone: string) => `${formatInstant(instant, zone)} (${zone})`;

/** "Step 2 of 3 applies from … until …", where a schedule decided. */
export function describeStep({ targeting }: Flag, { ruleIndex, step }: Explanation, zone: string) {
  const { resolution } = targeting.rules[ruleIndex - 1] ?? targeting;
  if (!step || resolution.type !== "schedule") return undefined;
  const starts = startsOf(resolution);
  const bound = (word: string, instant?: number) =>
    instant === undefined ? "" : ` ${word} ${formatInstant(instant, zone)}`;
  const span = bound("from", starts[step - 2]) + bound("until", starts[step - 1]);
  return `Step ${step} of ${resolution.steps.length} applies${span ? `${span} (${zone})` : " at all times"}.`;
}

/** With no swatch, no step changes the answer, and `when` is how far that was checked if not to the end. */
export function nextChangeModel(next: NextChange | undefined, zone: string) {
  if (!next) return undefined;
  if (next.outcome) return { swatch: swatchOf(next.outcome), when: timeIn(next.at, zone) };
  return { swatch: undefined, when: next.triedUntil !== undefined && timeIn(next.triedUntil, zone) };
}
