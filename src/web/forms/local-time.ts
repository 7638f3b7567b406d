// Times as a clock in some zone shows them, written as a datetime-local field does: 2027-01-11T09:00.

import { readInstant } from "../../engine/values.js";
import { DAY_MS } from "../../support/durations.js";
import { offsetAt } from "../zone.js";

const MINUTE_MS = 60_000;

/** A clock's reading is held as the instant at which a clock in UTC shows the same. */
function readClock(local: string): number | undefined {
  return /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d)?$/.test(local) ? readInstant(`${local}Z`) : undefined;
}

const writeClock = (clock: number) => new Date(clock).toISOString().slice(0, -5);

export const localTime = (instant: number, zone: string) =>
  writeClock(instant + offsetAt(instant, zone)).replace(/:00$/, "");

/** The same time of day, so a day over a clock change is not 24 hours. Empty if `local` is no time. */
export function daysLater(local: string, days: number): string {
  const clock = readClock(local);
  return clock === undefined ? "" : writeClock(clock + days * DAY_MS).replace(/:00$/, "");
}

export const tomorrowMorning = (zone: string) => daysLater(`${localTime(Date.now(), zone).slice(0, 10)}T09:00`, 1);

/** "+01:00". ISO 8601 has no place for the seconds of some offsets before 1972. */
export function offsetText(instant: number, zone: string): string {
  const offset = Math.trunc(offsetAt(instant, zone) / MINUTE_MS) * MINUTE_MS;
  return (offset < 0 ? "-" : "+") + writeClock(Math.abs(offset)).slice(11, 16);
}

/** "2027-01-11T09:00:00+01:00" */
export function withOffset(instant: number, zone: string): string {
  const offset = offsetAt(instant, zone);
  return offset % MINUTE_MS ? `${writeClock(instant)}Z` : writeClock(instant + offset) + offsetText(instant, zone);
}

export interface Meanings {
  /** None for what is no time, and two, the earlier first, where a clock change skips or repeats it. */
  instants: number[];
  isSkipped: boolean;
}

export function meaningsOf(local: string, zone: string): Meanings {
  const clock = readClock(local);
  if (clock === undefined) return { instants: [], isSkipped: false };
  const offsets = new Set([clock - DAY_MS, clock + DAY_MS].map((near) => offsetAt(near, zone)));
  const candidates = [...offsets].map((offset) => clock - offset).sort((a, b) => a - b);
  const shown = candidates.filter((instant) => instant + offsetAt(instant, zone) === clock);
  return shown.length > 0 ? { instants: shown, isSkipped: false } : { instants: candidates, isSkipped: true };
}
