import type { LinkedFlag } from "../engine/link.js";
import type { Work } from "../support/work.js";
import type { Flag } from "./flags.js";
import type { Population } from "./population.js";

/** So that what a config keeps in memory does not grow with the number of populations it is shown on. */
const MOST_POPULATIONS = 2;

/** Keeps a result while its linked flag and its population are in use. It must depend on nothing else. */
export function remembered<Result>(compute: (flag: Flag, population: Population) => Work<Result>) {
  const memories = new WeakMap<LinkedFlag, { count: number; results: WeakMap<Population, Result> }>();
  return function* (flag: Flag, population: Population): Work<Result> {
    const known = memories.get(flag.linked)?.results.get(population);
    if (known !== undefined) return known;
    const result = yield* compute(flag, population);
    const kept = memories.get(flag.linked);
    const { count, results } = kept && kept.count < MOST_POPULATIONS ? kept : { count: 0, results: new WeakMap() };
    memories.set(flag.linked, { count: count + 1, results: results.set(population, result) });
    return result;
  };
}
