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

export function readVersion(value: Scalar): SemVer | undefined {
  const parts = VERSION.exec(String(value));
  if (!parts) return undefined;
  const [, major, minor = "0", patch = "0", preRelease = ""] = parts;
  return parseSemVer(`${major}.${minor}.${patch}${preRelease}`) ?? undefined;
}

const INSTANT =
  /^(\d{4})-(\d\d)-(\d\d)(?:[T ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:[.,](\d+))?)?(?:Z|([+-])([01]\d|2[0-3])(?::?([0-5]\d))?)?)?$/i;

/** Milliseconds since 1970. `Date.parse` would use the server's zone and accept 30 February. */
export function readInstant(value: Scalar): number | undefined {
  const parts = typeof value === "string" ? INSTANT.exec(value) : null;
  if (!parts) return undefined;
  const part = (position: number) => Number(parts[position] ?? 0);
  const day = new Date(0);
  day.setUTCFullYear(part(1), part(2) - 1, part(3));
  if (day.getUTCMonth() !== part(2) - 1) return undefined;
  const offsetMinutes = (parts[8] === "-" ? -1 : 1) * (part(9) * 60 + part(10));
  const seconds = (part(4) * 60 + part(5) - offsetMinutes) * 60 + part(6);
  return day.getTime() + seconds * 1000 + Number(`0.${parts[7] ?? 0}e3`);
}
