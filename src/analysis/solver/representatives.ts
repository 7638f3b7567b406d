// Bounds cut an ordered kind of value into pieces: each bound, and each gap beside one. A test on that order cannot tell
// two values in one piece apart, so trying one value from every piece is as good as trying them all.

import { readInstant, readNumber, readVersion } from "../../engine/values.js";
import type { Scalar } from "../../support/json.js";
import { assertDefined } from "../../support/records.js";
import type { OrderForm } from "../model/model.js";

/** Stands for every text that is no number, version or date. */
export const UNREADABLE = "other";

export function numbersAround(bounds: readonly number[]): number[] {
  const sorted = [...new Set([...bounds, 0])].sort((a, b) => a - b);
  const beyond = (bound: number, sign: number) => bound + sign * Math.max(1, Math.abs(bound) * 2 ** -40);
  return sorted.flatMap((bound, position) => {
    const next = sorted[position + 1];
    return [
      ...(position === 0 ? [beyond(bound, -1)] : []),
      bound,
      next === undefined ? beyond(bound, 1) : bound / 2 + next / 2,
    ];
  });
}

function ofNumbers(bounds: readonly Scalar[]): string[] | undefined {
  const texts = numbersAround(bounds.map(Number)).map(String);
  return texts.every((text) => readNumber(text) !== undefined) ? texts : undefined;
}

/** Versions have no values in between: the one that follows each bound stands for the gap above it. */
function ofVersions(bounds: readonly Scalar[]): string[] | undefined {
  const texts = bounds.flatMap((bound) => {
    const version = readVersion(bound);
    if (!version) return [UNREADABLE];
    const { major, minor, patch, preRelease } = version;
    return preRelease
      ? [preRelease.version, `${preRelease.version}.0`]
      : [`${major}.${minor}.${patch}`, `${major}.${minor}.${patch + 1}-0`];
  });
  return texts.every((text) => readVersion(text)) ? [...texts, "0.0.0-0"] : undefined;
}

function ofDates(bounds: readonly Scalar[]): string[] | undefined {
  const instants = [...new Set(bounds.map((bound) => readInstant(bound) ?? Number.NaN))];
  // A date can be written more finely than in milliseconds, so a gap must be wide enough to have a whole one.
  if (!instants.every((instant) => Number.isInteger(instant) && !instants.includes(instant + 1))) return undefined;
  const texts = instants
    .flatMap((instant) => [instant, instant - 1, instant + 1])
    .map((instant) => new Date(instant).toISOString());
  return texts.every((text) => readInstant(text) !== undefined) ? texts : undefined;
}

const ofTexts = (bounds: readonly Scalar[]) =>
  ["", ...bounds].flatMap((bound) => [String(bound), `${bound}\0`]).filter(Boolean);

const BY_SCALE = { number: ofNumbers, version: ofVersions, date: ofDates, text: ofTexts };

/** A text from every piece that has one which is not empty. Undefined where some piece's text cannot be written. */
export function textsAround(forms: readonly OrderForm[]): string[] | undefined {
  const first = assertDefined(forms[0]);
  const around = first.textsAround ?? BY_SCALE[first.scale];
  const texts = around(forms.flatMap(({ bounds }) => bounds));
  return texts && [...texts, UNREADABLE];
}
