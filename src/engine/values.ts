// How a rule's value or a user's input is read as text, a number, a version or an instant.
import type SemVer from "semver/classes/semver.js";
import parseSemVer from "semver/functions/parse.js";
import type { Scalar } from "../support/json.js";

/** Lower case with one sigma, since lower-casing picks it by position. Proofs rely on this going a character at a time. */
export const foldCase = (text: string) => text.toLowerCase().replaceAll("ς", "σ");

/** The form in which text is compared. */
export function foldText(value: Scalar): string {
  const text = typeof value === "string" ? value : String(value);
  let hasUpperCase = false;
  // Normalising is slow and leaves ASCII as it is.
  for (let position = 0; position < text.length; position++) {
    const code = text.charCodeAt(position);
    if (code > 127) return foldCase(text.normalize("NFC"));
    if (code <= 90 && code >= 65) hasUpperCase = true;
  }
  return hasUpperCase ? text.toLowerCase() : text;
}

const DECIMAL = /^[+-]?(?:\d+(?:\.\d+)?|\.\d+)$/;

export function readNumber(value: Scalar): number | undefined {
  if (typeof value === "number") return Number.isNaN(value) ? undefined : value;
  return typeof value === "string" && DECIMAL.test(value) ? Number(value) : undefined;
}

// Reading digits where they stand is several times as fast as capturing and converting them.
function numberIn(text: string, start: number, end: number): number {
  let number = 0;
  for (let position = start; position < end; position++) number = number * 10 + text.charCodeAt(position) - 48;
  return number;
}

function endOfDigits(text: string, start: number): number {
  let end = start;
  while (end < text.length && text.charCodeAt(end) >= 48 && text.charCodeAt(end) <= 57) end++;
  return end;
}

const VERSION = /^v?(\d+)(?:\.(\d+))?(?:\.(\d+))?(-[\da-z.-]+)?(?:\+[\da-z.-]+)?$/i;

/** Most versions are like this, and the library's parser takes several times as long over them. */
const PLAIN_VERSION = /^(?:0|[1-9]\d{0,8})(?:\.(?:0|[1-9]\d{0,8})){0,2}$/;

export interface Version {
  major: number;
  minor: number;
  patch: number;
  preRelease: SemVer | undefined;
}

export function readVersion(value: Scalar): Version | undefined {
  const text = String(value);
  if (PLAIN_VERSION.test(text)) {
    const first = endOfDigits(text, 0);
    const second = endOfDigits(text, first + 1);
    const patch = numberIn(text, second + 1, text.length);
    return { major: numberIn(text, 0, first), minor: numberIn(text, first + 1, second), patch, preRelease: undefined };
  }
  const parts = VERSION.exec(text);
  const parsed = parts && parseSemVer(`${parts[1]}.${parts[2] ?? 0}.${parts[3] ?? 0}${parts[4] ?? ""}`);
  if (!parsed) return undefined;
  return { major: parsed.major, minor: parsed.minor, patch: parsed.patch, preRelease: parts[4] ? parsed : undefined };
}

export function compareVersions(a: Version, b: Version): number {
  const order = a.major - b.major || a.minor - b.minor || a.patch - b.patch;
  if (order !== 0) return order;
  // A pre-release comes before its release.
  return a.preRelease && b.preRelease
    ? a.preRelease.comparePre(b.preRelease)
    : Number(!a.preRelease) - Number(!b.preRelease);
}

const INSTANT =
  /^\d{4}-\d\d-\d\d(?:[T ](?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:[.,]\d+)?)?(?:Z|[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)?)?$/i;
const FOUR_CENTURIES_MS = 146_097 * 86_400_000;

/** Milliseconds since 1970. `Date.parse` would use the server's zone and accept 30 February. */
export function readInstant(value: Scalar): number | undefined {
  if (typeof value !== "string" || !INSTANT.test(value)) return undefined;
  // Date.UTC takes the years 0 to 99 for the 1900s, and the calendar repeats every 400 years.
  const year = numberIn(value, 0, 4) + 400;
  const month = numberIn(value, 5, 7);
  const day = numberIn(value, 8, 10);
  const midnight = Date.UTC(year, month - 1, day);
  if (month < 1 || month > 12 || day < 1 || (day > 28 && midnight >= Date.UTC(year, month, 1))) return undefined;
  return midnight - FOUR_CENTURIES_MS + (value.length > 10 ? timeOfDayIn(value) : 0);
}

/** In milliseconds from midnight UTC, for text such as 2026-03-01T09:30:15.250+01:00. */
function timeOfDayIn(text: string): number {
  const hasSeconds = text[16] === ":";
  const hasFraction = text[19] === "." || text[19] === ",";
  const zone = hasFraction ? endOfDigits(text, 20) : hasSeconds ? 19 : 16;
  let minutes = numberIn(text, 11, 13) * 60 + numberIn(text, 14, 16);
  if (text.length > zone + 1) {
    const offsetMinutes = text.length > zone + 3 ? numberIn(text, text.length - 2, text.length) : 0;
    minutes -= (text[zone] === "-" ? -1 : 1) * (numberIn(text, zone + 1, zone + 3) * 60 + offsetMinutes);
  }
  const fraction = !hasFraction ? 0 : zone === 23 ? numberIn(text, 20, 23) : Number(`0.${text.slice(20, zone)}e3`);
  return (minutes * 60 + (hasSeconds ? numberIn(text, 17, 19) : 0)) * 1000 + fraction;
}
