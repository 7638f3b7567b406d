import type { Outcome, Variant } from "../engine/types.js";
import { sameJson } from "../support/records.js";
import type { Work } from "../support/work.js";
import { type Flag, remembered } from "./flags.js";
import type { Population } from "./population.js";

export interface Share {
  variant: Variant;
  /** 0 for an unlisted override. */
  variantIndex: number;
  count: number;
}

export interface Breakdown {
  total: number;
  /** Every listed variant in order, then each unlisted value that someone gets. */
  shares: Share[];
  /** How many users each rule catches, by `ruleIndex`; position 0 is the default. */
  caught: number[];
}

const countsOf = remembered(function* (flag, population) {
  const counts = new Map<Outcome, number>();
  for (const outcome of yield* flag.outcomes(population)) counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
  return counts;
});

export function* breakdownOf(flag: Flag, population: Population): Work<Breakdown> {
  const counts = yield* countsOf(flag, population);
  const shares = flag.feature.variants.map((variant, position) => ({ variant, variantIndex: position + 1, count: 0 }));
  const caught = new Array<number>(flag.targeting.rules.length + 1).fill(0);
  for (const [{ variant, variantIndex, ruleIndex }, count] of counts) {
    const share = shares[variantIndex - 1] ?? shares.find((other) => sameJson(other.variant, variant));
    if (share) share.count += count;
    else shares.push({ variant, variantIndex, count });
    caught[ruleIndex] = (caught[ruleIndex] ?? 0) + count;
  }
  return { total: population.users.length, shares, caught };
}
