// The reader's time zone, in which pages show and read times.
import { parse } from "cookie";
import type { Request } from "express";
import { LRUCache } from "lru-cache";
import { ZONE_COOKIE } from "../support/zone-cookie.js";

const clocks = new LRUCache<string, Intl.DateTimeFormat>({ max: 100 });
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

function clockIn(timeZone: string): Intl.DateTimeFormat {
  const clock = clocks.get(timeZone) ?? new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  clocks.set(timeZone, clock);
  return clock;
}

/** Whether this is an IANA name, such as Europe/Berlin. */
export function isZone(name: unknown): name is string {
  if (typeof name !== "string" || !/^[A-Za-z][\w+/-]{0,63}$/.test(name)) return false;
  try {
    clockIn(name);
    return true;
  } catch {
    return false;
  }
}

/** A form's own `zone` comes before the browser's, so that a draft keeps the zone that it was typed in. */
export function zoneOf(request: Request): string {
  return [request.body?.zone, parse(request.headers.cookie ?? "")[ZONE_COOKIE]].find(isZone) ?? "UTC";
}

/** How many milliseconds the zone's clocks are ahead of UTC at this instant. */
export function offsetAt(instant: number, zone: string): number {
  const found = /GMT([+-])(\d+):(\d+)(?::(\d+))?/.exec(clockIn(zone).format(instant));
  const [, sign, hours = 0, minutes = 0, seconds = 0] = found ?? [];
  return (sign === "-" ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}

/** "11 Jan 2027, 09:00", with seconds only if there are any. */
export function formatInstant(instant: number, zone: string): string {
  const clock = new Date(instant + offsetAt(instant, zone));
  const time = clock.toISOString().slice(-13, clock.getUTCSeconds() ? -5 : -8);
  return `${clock.getUTCDate()} ${MONTHS[clock.getUTCMonth()]} ${clock.getUTCFullYear()}, ${time}`;
}
