// What schedules have to do with one user's answer.

import type { NextChange } from "../../../analysis/explain/next-change.js";
import type { Path } from "../../../analysis/explain/path.js";
import { swatchOf } from "../../models/swatch.js";
import { formatInstant } from "../../zone.js";

export const timeIn = (instant: number, zone: string) => `${formatInstant(instant, zone)} (${zone})`;

/** "Step 2 of 3 applies from … until …", where a schedule decided. */
export function describeStep({ scheduled }: Path, zone: string) {
  if (!scheduled) return undefined;
  const {
    schedule: { steps },
    step,
  } = scheduled;
  const bound = (word: string, instant = Number.NaN) =>
    Number.isFinite(instant) ? ` ${word} ${formatInstant(instant, zone)}` : "";
  const span = bound("from", steps[step - 1]?.from) + bound("until", steps[step]?.from);
  return `Step ${step} of ${steps.length} applies${span ? `${span} (${zone})` : " at all times"}.`;
}

/** With no swatch, no step changes the answer, and `when` is how far that was checked if not to the end. */
export function nextChangeModel(next: NextChange | undefined, zone: string) {
  if (!next) return undefined;
  if (next.outcome) return { swatch: swatchOf(next.outcome), when: timeIn(next.at, zone) };
  return { swatch: undefined, when: next.triedUntil !== undefined && timeIn(next.triedUntil, zone) };
}
