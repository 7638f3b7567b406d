// Takes splits out of a formula. What is left are plain conditions, each with the share of its users who are meant.
import { getOrAdd, groupBy } from "../../support/records.js";
import { ALWAYS, type EdgeAtom, type Formula, type Logic, NEVER } from "../solver/logic.js";
import type { Solver } from "../solver/solver.js";

export interface Region {
  conditions: Formula;
  share: number;
  rules: [before: number, after: number] | undefined;
}

export function edgesIn(logic: Logic, formula: Formula): EdgeAtom[] {
  return logic
    .leavesOf(formula)
    .map((leaf) => logic.nodeOf(leaf))
    .filter((node) => "hash" in node);
}

/** Shares are sums of fractions, whose last digits depend on the order of adding. */
export const roundShare = (share: number) => Number(share.toPrecision(12));

/** Edges cut each hash's ruler into stretches. In each, the formula is settled as far as that hash goes. */
export function withoutSplits(solver: Solver, formula: Formula): Map<Formula, number> {
  const { logic } = solver;
  let shares = new Map([[formula, 1]]);
  for (const [id, atoms] of groupBy(edgesIn(logic, formula), ({ hash }) => hash.id)) {
    const ends = [...atoms.map(({ edge }) => edge).sort((a, b) => a - b), 1];
    const settled = new Map<Formula, number>();
    for (const [position, end] of ends.entries()) {
      const done = new Map<Formula, Formula>();
      const settle = (leaf: Formula) => {
        const node = logic.nodeOf(leaf);
        return "hash" in node && node.hash.id === id ? (end <= node.edge ? ALWAYS : NEVER) : leaf;
      };
      for (const [unsettled, share] of shares) {
        const rest = logic.substitute(unsettled, settle, done);
        if (rest !== NEVER)
          settled.set(rest, getOrAdd(settled, rest, () => 0) + share * (end - (ends[position - 1] ?? 0)));
      }
      solver.stepsLeft -= 100 * done.size;
      if (solver.isSpent) return new Map();
    }
    shares = settled;
  }
  return shares;
}

/** Regions of one move can overlap where a split decides who reaches a rule. There their shares add up. */
export function addRegion(solver: Solver, regions: Region[], { conditions, share, rules }: Region): void {
  const { logic } = solver;
  let rest = conditions;
  for (const other of share < 1 ? regions.filter((each) => each.share < 1) : []) {
    if (solver.isSpent || solver.isEmpty(rest)) return;
    if (solver.isEmpty(other.conditions, rest)) continue;
    const isSameWay = String(other.rules) === String(rules);
    const both = {
      conditions: logic.all([other.conditions, rest]),
      share: roundShare(other.share + share),
      rules: isSameWay ? rules : undefined,
    };
    const outside = logic.all([other.conditions, -rest]);
    rest = logic.all([rest, -other.conditions]);
    regions.splice(
      regions.indexOf(other),
      1,
      both,
      ...(solver.isEmpty(outside) ? [] : [{ ...other, conditions: outside }]),
    );
  }
  if (!solver.isEmpty(rest)) regions.push({ conditions: rest, share, rules });
}
