import type { Breakdown } from "../../analysis/breakdown.js";
import { type Served, served } from "../../analysis/impact.js";
import type { Outcome } from "../../engine/types.js";

const COLOURS = 8;

/** How a variant looks everywhere: a colour for its position, and a mark so that colour is never the only signal. */
export interface Swatch {
  label: string;
  tone: string;
  mark: string;
  isUnlisted: boolean;
}

export function swatchFor({ label, variantIndex }: Served): Swatch {
  if (variantIndex < 0) return { label, tone: "v-none", mark: "", isUnlisted: false };
  if (variantIndex === 0) return { label, tone: "v-unlisted", mark: "✱", isUnlisted: true };
  const mark = label === "true" ? "✓" : label === "false" ? "–" : String(variantIndex);
  return { label, tone: `v${((variantIndex - 1) % COLOURS) + 1}`, mark, isUnlisted: false };
}

const swatches = new WeakMap<object, Swatch>();

/** Remembered, since a grid shows the same few outcomes thousands of times. */
export function swatchOf(outcome: Pick<Outcome, "variant" | "variantIndex">): Swatch {
  let swatch = swatches.get(outcome);
  if (!swatch) {
    swatch = swatchFor(served(outcome));
    swatches.set(outcome, swatch);
  }
  return swatch;
}

export function legendOf({ shares, total }: Pick<Breakdown, "shares" | "total">) {
  return shares.map((share) => ({
    ...swatchOf(share),
    count: share.count,
    isNumber: typeof share.variant === "number",
    percent: Math.round((1000 * share.count) / total) / 10,
  }));
}

/** For tight places: only variants that someone gets, and past the number of colours, the rest as one count. */
export function compactLegendOf({ shares, total }: Breakdown) {
  const given = shares.filter(({ count }) => count > 0);
  return {
    shares: legendOf({ shares: given.slice(0, COLOURS), total }),
    others: given.slice(COLOURS).reduce((sum, { count }) => sum + count, 0),
  };
}
