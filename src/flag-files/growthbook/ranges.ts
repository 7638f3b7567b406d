// GrowthBook's ranges of buckets. The engine does not export this arithmetic, so a property test holds the two equal.
import type { Range } from "./schema.js";

/** For an experiment that has weights and no ranges. Weights that do not add up to 1 count as equal. */
export function bucketRanges(count: number, coverage = 1, given?: number[]): Range[] {
  const total = given?.reduce((sum, weight) => weight + sum, 0) ?? 0;
  const weights =
    given?.length === count && total >= 0.99 && total <= 1.01 ? given : Array.from({ length: count }, () => 1 / count);
  let passed = 0;
  return weights.map((weight) => {
    const start = passed;
    passed += weight;
    return [start, start + Math.max(0, Math.min(1, coverage)) * weight];
  });
}

/** The first bucket that is not below an edge, so that two edges are equal exactly when they part the same users. */
function edgeOnGrid(edge: number, buckets: number): number {
  const near = Math.max(0, Math.min(buckets, Math.round(edge * buckets)));
  return Math.min(1, (near / buckets >= edge ? near : near + 1) / buckets);
}

/** The stretches that some range covers, in order, each with the first range that does. */
export function onGrid(ranges: Range[], buckets: number): { start: number; end: number; owner: number }[] {
  const edges = [...new Set(ranges.flat().map((edge) => edgeOnGrid(edge, buckets)))].sort((a, b) => a - b);
  return edges.slice(1).flatMap((end, position) => {
    const start = edges[position] ?? 0;
    const owner = ranges.findIndex(([from, to]) => start >= from && start < to);
    return owner < 0 ? [] : { start, end, owner };
  });
}

/** What the ranges cover, in as few as can be. */
export function joinedOnGrid(ranges: Range[], buckets: number): Range[] {
  const joined: Range[] = [];
  for (const { start, end } of onGrid(ranges, buckets)) {
    const last = joined.at(-1);
    if (last?.[1] === start) last[1] = end;
    else joined.push([start, end]);
  }
  return joined;
}
