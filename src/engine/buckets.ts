import murmur from "murmurhash3js";
import type { Scalar } from "./types.js";

export const BUCKETS = 10_000;

const encoder = new TextEncoder();

/** murmurhash3js reads only the low byte of each character, so it is given one character per UTF-8 byte. */
function utf8ByteString(text: string): string {
  let bytes = "";
  for (const byte of encoder.encode(text)) bytes += String.fromCharCode(byte);
  return bytes;
}

/** A public promise: the same feature and subject give the same bucket in every release. */
export function bucketOf(featureKey: string, subject: Scalar): number {
  const text = `${featureKey}:${subject}`;
  return murmur.x86.hash32(/^[ -~]*$/.test(text) ? text : utf8ByteString(text), 0) % BUCKETS;
}

/** How many buckets a percentage takes. Whole numbers add up exactly, where 33.33 + 33.33 + 33.34 does not. */
export function bucketsIn(weight: number): number {
  return Math.round(weight * 100);
}

/** Each variant's buckets, from `start` up to but not including `end`. */
export function bucketRanges(weights: readonly number[]): { start: number; end: number }[] {
  let end = 0;
  return weights.map((weight) => {
    const start = end;
    end += bucketsIn(weight);
    return { start, end };
  });
}
