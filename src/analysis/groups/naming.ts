// Which segments and prerequisites keep their names in a group. The others are told by their own rules.
import { getOrAdd } from "../../support/records.js";
import type { FlagPair } from "../compare/flag-pair.js";
import type { FlagServes, InSegment } from "../model/model.js";
import { decidersIn, decisionsIn, dependenciesOf, leavesIn, type Model, readersOf } from "../model/walk.js";
import { Formulas } from "../solver/formulas.js";
import { Logic } from "../solver/logic.js";

const withDependencies = (model: Model) => [model, ...dependenciesOf(model).flags];
const hashesIn = (models: Model[]) => models.flatMap(decidersIn).map(({ id }) => id);

/**
 * A name must mean the same in both files and at every instant. A prerequisite that shares buckets with a split that is
 * spelt out is spelt out too, since shares are worked out as if what has a name were independent of them.
 */
export function namingOf({ before, after, instants, models }: FlagPair): (leaf: InSegment | FlagServes) => boolean {
  const formulas = new Formulas(new Logic(), instants[0] ?? 0);
  const known = new Map<InSegment | FlagServes, boolean>();
  const flagsCalled = (key: string) => [before, after].map((side) => side?.flagCalled?.(key));

  function meansOneThing(leaf: InSegment | FlagServes): boolean {
    const readers = (leaf.kind === "segment" ? leaf.segments : [leaf.flag]).flatMap(readersOf);
    if (readers.some(({ unknown, readsTime }) => unknown ?? readsTime)) return false;
    if (leaf.kind === "segment") {
      return leaf.segments.every(({ key }) => {
        const [was, will] = [before, after].map((side) => side?.segmentCalled?.(key));
        return was && will && (was === will || formulas.isIn(was) === formulas.isIn(will));
      });
    }
    const [was, will] = flagsCalled(leaf.flag.key);
    if (!was || !will) return false;
    const isScheduled = [was, will]
      .flatMap(withDependencies)
      .flatMap(decisionsIn)
      .some(({ kind }) => kind === "schedule");
    if (isScheduled && instants.length > 1) return false;
    return was === will || formulas.holds({ ...leaf, flag: was }) === formulas.holds({ ...leaf, flag: will });
  }

  const opened = new Set<Model>(models);
  for (let size = 0; size < opened.size; ) {
    size = opened.size;
    const hashes = new Set(hashesIn([...opened]));
    for (const leaf of [...opened].flatMap(leavesIn)) {
      if (leaf.kind !== "flag") continue;
      const isNamed =
        getOrAdd(known, leaf, () => meansOneThing(leaf)) &&
        !hashesIn(withDependencies(leaf.flag)).some((id) => hashes.has(id));
      known.set(leaf, isNamed);
      if (!isNamed) opened.add(leaf.flag);
    }
  }
  return (leaf) =>
    leaf.kind === "flag" && opened.has(leaf.flag) ? false : getOrAdd(known, leaf, () => meansOneThing(leaf));
}
