// How a rule's value or a user's input is read as text, a number, a version or an instant.
import type SemVer from "semver/classes/semver.js";
import parseSemVer from "semver/functions/parse.js";
import type { Scalar } from "../support/json.js";

/** The form in which text is compared: NFC, lower case, and one sigma, since lower-casing picks it by position. */
export function foldText(value: Scalar): string {
  const text = typeof value === "string" ? value : String(value);
  let hasUpperCase = false;
  // Normalising is slow and leaves ASCII as it is.
  for (let position = 0; position < text.length; position++) {
    const code = text.charCodeAt(position);
    if (code > 127) return text.normalize("NFC").toLowerCase().replaceAll("ς", "σ");
    if (code <= 90 && code >= 65) hasUpperCase = true;
  }
  return hasUpperCase ? text.toLowerCase() : text;
}

const DECIMAL = /^[+-]?(?:\d+(?:\.\d+)?|\.\d+)$/;

export function readNumber(value: Scalar): number | undefined {
  if (typeof value === "number") return Number.isNaN(value) ? undefined : value;
  return typeof value === "string" && DECIMAL.test(value) ? Number(value) : undefined;
}

const VERSION = /^v?(\d+)(?:\.(\d+))?(?:\.(\d+))?(-[\da-z.-]+)?(?:\+[\da-z.-]+)?$/i;

/** Most versions are like this, and the library's parser takes several times as long over them. */
const PLAIN_VERSION = /^v?(0|[1-9]\d{0,8})(?:\.(0|[1-9]\d{0,8}))?(?:\.(0|[1-9]\d{0,8}))?$/;

export interface Version {
  major: number;
  minor: number;
  patch: number;
  preRelease: SemVer | undefined;
}

export function readVersion(value: Scalar): Version | undefined {
  const plain = PLAIN_VERSION.exec(String(value));
  if (plain)
    return {
      major: Number(plain[1]),
      minor: Number(plain[2] ?? 0),
      patch: Number(plain[3] ?? 0),
      preRelease: undefined,
    };
  const parts = VERSION.exec(String(value));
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
  /^(\d{4})-(\d\d)-(\d\d)(?:[T ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:[.,](\d+))?)?(?:Z|([+-])([01]\d|2[0-3])(?::?([0-5]\d))?)?)?$/i;

const FOUR_CENTURIES_MS = 146_097 * 86_400_000;

/** Milliseconds since 1970. `Date.parse` would use the server's zone and accept 30 February. */
export function readInstant(value: Scalar): number | undefined {
  const parts = typeof value === "string" ? INSTANT.exec(value) : null;
  if (!parts) return undefined;
  const [year, month, day] = [Number(parts[1]), Number(parts[2]), Number(parts[3])];
  if (month < 1 || month > 12 || day < 1) return undefined;
  // Date.UTC takes the years 0 to 99 for the 1900s, and the calendar repeats every 400 years.
  const midnight = Date.UTC(year + 400, month - 1, day);
  if (day > 28 && midnight >= Date.UTC(year + 400, month, 1)) return undefined;
  if (parts[4] === undefined) return midnight - FOUR_CENTURIES_MS;
  const part = (position: number) => Number(parts[position] ?? 0);
  const offsetMinutes = (parts[8] === "-" ? -1 : 1) * (part(9) * 60 + part(10));
  const seconds = (part(4) * 60 + part(5) - offsetMinutes) * 60 + part(6);
  return midnight - FOUR_CENTURIES_MS + seconds * 1000 + (parts[7] ? Number(`0.${parts[7]}e3`) : 0);
}
