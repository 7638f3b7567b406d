// A stored value as the text that a CSV file would hold. A workbook's times have no zone, so all sums here are in UTC.
import { damaged } from "./archive.js";
import { plainText } from "./strings.js";
import type { NumberKind } from "./styles.js";
import type { Workbook } from "./xlsx.js";
import { isTrue } from "./xml.js";

const DAY_SECONDS = 86_400;
const DAY_ZERO = Date.UTC(1899, 11, 30) / 1000;
const DAYS_TO_1904 = 1462;
/** Excel counts a 29 February 1900, which never was, so the days before it are one off. */
const FALSE_LEAP_DAY = 60;

/** Empty for a time that is out of range. */
function isoText(seconds: number): string {
  const time: string | null = new Date(seconds * 1000).toJSON();
  return time?.replace(/(T00:00:00)?\.000Z$/, "") ?? "";
}

function clockText(seconds: number): string {
  const length = Math.abs(seconds);
  const parts = [length / 3600, (length / 60) % 60, length % 60];
  return (seconds < 0 ? "-" : "") + parts.map((part) => String(Math.floor(part)).padStart(2, "0")).join(":");
}

function serialText(days: number, kind: NumberKind, countsFrom1904: boolean): string {
  // Fractions of a day miss the second slightly.
  const seconds = Math.round(days * DAY_SECONDS);
  const hasNoDay = days >= 0 && days < 1 && (kind === "time" || (days > 0 && !countsFrom1904));
  if (kind === "duration" || hasNoDay) return clockText(seconds);
  const shift = countsFrom1904 ? DAYS_TO_1904 : Number(days >= 1 && days < FALSE_LEAP_DAY);
  return isoText(DAY_ZERO + shift * DAY_SECONDS + seconds);
}

/** A date that is stored as ISO 8601. A time alone stays as it is. */
function storedDateText(stored: string): string {
  if (!/^\d{4}-\d\d-\d\d/.test(stored)) return stored;
  const time = Date.parse(/T[\d:.]+$/.test(stored) ? `${stored}Z` : stored);
  return isoText(Math.round(time / 1000)).replace(/^1899-12-3\dT/, "") || stored;
}

/** As a spreadsheet shows a number that it has rounded, which is refused as a key. */
export const roundedText = (number: number) =>
  number.toExponential().replace(/(\.\d+)?e/, (_, fraction = ".0") => `${fraction}E`);

/** A spreadsheet shows 15 digits of a fraction. Whole numbers keep every digit that is stored. */
function numberText(stored: string): string {
  const number = Number(stored);
  if (/^-?\d+$/.test(stored) || !Number.isFinite(number)) return stored;
  return Math.abs(number) < 1e15 ? String(Number(number.toPrecision(15))) : roundedText(number);
}

/** `type` and `style` are the cell's attributes `t` and `s`. */
export function cellText(stored: string, type: string, style: number, workbook: Workbook): string {
  const value = stored.trim();
  if (value === "" || type === "e") return "";
  if (type === "b") return String(isTrue(value));
  if (type === "d") return storedDateText(value);
  if (type === "s") {
    const shared = workbook.strings[Number(value)];
    if (shared === undefined) throw damaged("a cell's text is missing");
    return shared;
  }
  if (type !== "n") return plainText(value);
  const kind = workbook.numberKinds[style] ?? "number";
  const days = Number(value);
  return kind === "number" || !Number.isFinite(days)
    ? numberText(value)
    : serialText(days, kind, workbook.countsFrom1904);
}
