// Numbers that JSON.parse and JSON.stringify would change on their way through OFREP.

import { resolutionsOf, stepsOf } from "../engine/parts.js";
import type { Feature, PlainResolution, Variant } from "../engine/types.js";
import { losesDigits } from "../format/digits.js";
import { JSON_TOKEN } from "../format/json-text.js";
import { memoize } from "../support/memoize.js";

/** Every number that loses digits has such a run, so the usual request is parsed only once. */
const LONG_RUN_OF_DIGITS = /[\d.]{16}/;
const NUMBER = /^(-?)(\d+)\.?(\d*)(?:e([+-]?\d+))?$/i;

/** A long whole number as text in plain digits, which both text and number operators read. Other tokens stay. */
function keepDigits(token: string): string {
  const parts = losesDigits(token) && NUMBER.exec(token);
  if (!parts) return token;
  const [, sign, whole = "", fraction = "", exponent = "0"] = parts;
  const point = whole.length + Number(exponent);
  const digits = (whole + fraction).padEnd(point, "0");
  return /[1-9]/.test(digits.slice(point)) ? token : `"${sign}${digits.slice(0, point).replace(/^0+/, "")}"`;
}

export function parseKeepingDigits(json: string): unknown {
  // Parsed as sent first, since added quotes could make invalid JSON valid.
  const parsed: unknown = JSON.parse(json);
  if (!LONG_RUN_OF_DIGITS.test(json)) return parsed;
  const quoted = json.replace(JSON_TOKEN, keepDigits);
  return quoted === json ? parsed : JSON.parse(quoted);
}

const isFractional = (value: Variant) => typeof value === "number" && !Number.isInteger(value);
const overridesWithFraction = (resolution: PlainResolution) =>
  resolution.type === "variant" && isFractional(resolution.variant);
const hasFraction = memoize(
  (feature: Feature) =>
    feature.variants.some(isFractional) ||
    Object.values(feature.targeting).flatMap(resolutionsOf).flatMap(stepsOf).some(overridesWithFraction),
);

/** Python's and Java's float getters reject `1`, so a flag with any fractional value writes it as `1.0`. */
export function valueAsJson(value: Variant, feature: Feature): string {
  const json = JSON.stringify(value);
  return typeof value === "number" && hasFraction(feature) && /^-?\d+$/.test(json) ? `${json}.0` : json;
}
