// Who goes from one value to another at one instant: those who take some route through the earlier flag, and through
// the later one a route to another value. A pair of routes is left out only where nobody can take both.

import { getOrAdd, sameJson } from "../../support/records.js";
import type { FlagPair } from "../compare/flag-pair.js";
import type { FileFlag } from "../model/file-flag.js";
import type { Answer } from "../model/model.js";
import { decidersIn, readersOf } from "../model/walk.js";
import { type Formulas, routesOf } from "../solver/formulas.js";
import { ALWAYS, type Formula, NEVER } from "../solver/logic.js";
import type { Solver } from "../solver/solver.js";
import { addRegion, edgesIn, type Region, roundShare, withoutSplits } from "./regions.js";

const MOST_REGIONS = 300;

export interface Move {
  from: Answer;
  to: Answer;
  /** Exactly those who start to make it at this instant. */
  movers: Formula;
  /** The same without splits. */
  regions: Region[];
  picksOthers: boolean;
}

/** Whether one split stands in for another between two routes. A prerequisite's split beside the flag's own does not. */
function splitReplacement({ before, after }: FlagPair) {
  const hashesIn = (flag: FileFlag | undefined) => {
    const idsOf = (find: typeof readersOf) => new Set(flag ? find(flag.model).map(({ id }) => id) : []);
    return { own: idsOf(decidersIn), all: idsOf(readersOf) };
  };
  const [was, will] = [hashesIn(before), hashesIn(after)];
  return (old: string[], fresh: string[]) =>
    (old.some((id) => was.own.has(id) && !fresh.includes(id)) &&
      fresh.some((id) => will.own.has(id) && !old.includes(id))) ||
    (old.some((id) => !will.all.has(id)) && fresh.some((id) => !was.all.has(id)));
}

/** `earlier` is for the instant before, whose moves are not told again. `isComplete` is false if a limit was reached. */
export function movesAt(solver: Solver, pair: FlagPair, formulas: Formulas, earlier: Formulas | undefined) {
  const { logic } = solver;
  const { before, after } = pair;
  const gets = (at: Formulas, flag: FileFlag | undefined, wanted: Answer) => {
    if (!flag) return wanted.value === undefined ? ALWAYS : NEVER;
    solver.stepsLeft -= 200 * flag.model.rules.length;
    return at.serves(flag.model, (answer) => pair.areAlike(answer, wanted));
  };
  const making = (at: Formulas, from: Answer, to: Answer) => logic.all([gets(at, before, from), gets(at, after, to)]);
  const hashesOf = (when: Formula) => edgesIn(logic, when).map(({ hash }) => hash.id);
  const isSplitReplaced = splitReplacement(pair);

  const [was, will] = [routesOf(formulas, before), routesOf(formulas, after)];
  const laterAnswers = new Map(will.map(({ when, answer }) => [when, answer]));
  const keepers = new Map<Answer, Formula>();
  const moves: (Move & { isNew: Formula })[] = [];
  for (const { when: taken, answer: from, ruleIndex } of was) {
    const isUntouched = laterAnswers.has(taken) && sameJson(laterAnswers.get(taken)?.value, from.value);
    if (isUntouched || solver.isEmpty(taken, -getOrAdd(keepers, from, () => gets(formulas, after, from)))) continue;
    for (const route of will) {
      const to = route.answer;
      if (pair.areAlike(from, to) || solver.isEmpty(taken, route.when)) continue;
      let move = moves.find((each) => pair.areAlike(each.from, from) && pair.areAlike(each.to, to));
      if (!move) {
        const isNew = earlier ? -making(earlier, from, to) : ALWAYS;
        move = {
          from,
          to,
          isNew,
          movers: logic.all([making(formulas, from, to), isNew]),
          regions: [],
          picksOthers: false,
        };
        moves.push(move);
      }
      if (earlier && solver.isEmpty(taken, route.when, move.isNew)) continue;
      move.picksOthers ||= isSplitReplaced(hashesOf(taken), hashesOf(route.when));
      for (const [conditions, share] of withoutSplits(solver, logic.all([taken, route.when, move.isNew]))) {
        addRegion(solver, move.regions, { conditions, share: roundShare(share), rules: [ruleIndex, route.ruleIndex] });
      }
      if (solver.isSpent || moves.flatMap(({ regions }) => regions).length > MOST_REGIONS)
        return { moves, isComplete: false };
    }
  }
  return { moves, isComplete: true };
}
