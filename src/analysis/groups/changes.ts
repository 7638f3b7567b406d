// Who changes between two versions of a flag, as groups.
//
// At each instant, pairs of routes give the moves (moves.ts), splits are turned into shares (regions.ts), and what is
// left is put into short cases (cases.ts). Nothing is dropped unless it is proved empty, so everyone who changes is in
// a group, or else `doubt` says why not. Each stage has an allowance of steps of its own, so that a flag which is too
// tangled to list in full still gets its first groups and their examples.

import type { Context } from "../../engine/types.js";
import { groupBy } from "../../support/records.js";
import type { Work } from "../../support/work.js";
import type { FlagPair } from "../compare/flag-pair.js";
import { Formulas, routesOf } from "../solver/formulas.js";
import { ALWAYS, contextWith, type Formula, NEVER } from "../solver/logic.js";
import { type MayHoldList, Solver } from "../solver/solver.js";
import { type Case, Cases } from "./cases.js";
import type { Changes, Group, GroupCondition } from "./group.js";
import { type Move, movesAt } from "./moves.js";
import { namingOf } from "./naming.js";
import type { Region } from "./regions.js";
import { toolDifferencesIn } from "./tool-differences.js";

/** How many have an allowance of steps, besides one that is only for two tools. */
export const STAGES = 5;
const MOST_GROUPS = 100;
const MOST_SAMPLES = 8;

type Draft = Omit<Region, "conditions"> & { move: Move; formulas: Formulas; cases: Cases; parts: Case };

export interface ChangeOptions {
  /** For each stage. */
  steps: number;
  isList?: MayHoldList;
  isBetweenTools?: boolean;
  /** Gives each example user a key. */
  nextKey(): string;
}

class ChangeFinder {
  private readonly solver: Solver;
  private doubt: Changes["doubt"];
  stepsUsed = 0;

  constructor(
    private readonly pair: FlagPair,
    private readonly options: ChangeOptions,
  ) {
    this.solver = new Solver(options.steps, pair.listInputs(options.isList));
    if (pair.before?.isAmbiguous || pair.after?.isAmbiguous) this.doubt = "ambiguous";
  }

  private *stage<Result>(work: () => Result): Work<Result> {
    yield;
    this.solver.stepsLeft = this.options.steps;
    const result = work();
    this.stepsUsed += this.options.steps - this.solver.stepsLeft;
    return result;
  }

  /** Where the moves hang on something that changes gradually, whole periods tell nothing, so instants are looked at. */
  private moves() {
    const { pair, solver } = this;
    if (pair.scope.isOnlyAt) return this.movesOver("instant");
    const { doubt } = this;
    const found = this.movesOver("period");
    const isGradual = (leaf: Formula) => {
      const node = solver.logic.nodeOf(leaf);
      return "test" in node && node.test.readsTime === "gradually";
    };
    const regions = found.flatMap(({ move }) => move.regions);
    if (!regions.some(({ conditions }) => solver.logic.leavesOf(conditions).some(isGradual))) return found;
    this.doubt = doubt ?? "gradual";
    solver.stepsLeft = this.options.steps;
    return this.movesOver("instant");
  }

  private movesOver(span: "instant" | "period") {
    const { pair, solver } = this;
    const options = { span, isNamed: namingOf(pair) };
    const found: { move: Move; formulas: Formulas }[] = [];
    let earlier: Formulas | undefined;
    for (const at of pair.instants) {
      const formulas = new Formulas(solver.logic, at, options);
      const { moves, isComplete } = movesAt(solver, pair, formulas, earlier);
      found.push(...moves.map((move) => ({ move, formulas })));
      solver.stepsLeft -= 500 * (1 + (pair.after?.model.rules.length ?? 0));
      if (!isComplete || (solver.isSpent && at !== pair.instants.at(-1))) {
        this.doubt ??= "limit";
        break;
      }
      earlier = formulas;
    }
    return found;
  }

  private drafts(moves: ReturnType<ChangeFinder["moves"]>): Draft[] {
    const { solver } = this;
    const drafts: Draft[] = [];
    for (const { move, formulas } of moves) {
      const cases = new Cases(solver, formulas);
      for (const { conditions, share, rules } of move.regions) {
        for (const parts of cases.split([conditions])) {
          if (share < 1 && solver.isEmpty(...parts, move.movers)) continue;
          drafts.push({ move, formulas, cases, share, rules, parts: cases.shortened(parts) });
          if (drafts.length > MOST_GROUPS) break;
        }
        if (solver.isSpent || drafts.length > MOST_GROUPS) {
          this.doubt ??= "limit";
          return drafts;
        }
      }
    }
    return drafts;
  }

  private joined(drafts: Draft[]): Draft[] {
    const kept: Draft[] = [];
    const add = (draft: Draft): void => {
      for (const [position, other] of kept.entries()) {
        const isNeighbour = other.move === draft.move && other.share === draft.share && !this.solver.isSpent;
        const parts = isNeighbour && draft.cases.joined(other.parts, draft.parts);
        if (!parts) continue;
        kept.splice(position, 1);
        add({ ...other, parts, rules: String(other.rules) === String(draft.rules) ? other.rules : undefined });
        return;
      }
      kept.push(draft);
    };
    drafts.forEach(add);
    return kept;
  }

  private conditionOf(literal: Formula, at: number): GroupCondition {
    const node = this.solver.logic.nodeOf(literal);
    const leaf = "test" in node ? node.test : "parts" in node && node.named;
    if (!leaf) throw new TypeError("A case holds only tests and names.");
    const input = "test" in node ? node.input : undefined;
    const isOnList = input !== undefined && this.solver.mayHoldList(input);
    if (input !== undefined && leaf.kind === "test" && leaf.isUnlikeForLists && !isOnList)
      this.solver.assumed.add(input);
    return {
      leaf,
      isEarlier: "test" in node && node.at !== undefined && node.at < at,
      isDenied: literal < 0,
      isOnList,
      isAlwaysGiven: input === "key" || (leaf.kind === "test" && leaf.hasFallback === true),
      holdsIfMissing: input !== undefined && leaf.kind === "test" && leaf.holds(contextWith([]), at),
    };
  }

  /** What patterns say is hard to see, so the values that they leave are looked for. */
  private samplesOf(parts: Case, input: string) {
    const { solver } = this;
    const values: string[] = [];
    while (values.length <= MOST_SAMPLES) {
      const found = solver.find(solver.logic.all([...parts, ...values.map((value) => -solver.logic.is(input, value))]));
      const value = typeof found === "object" ? found[input] : undefined;
      if (typeof value !== "string") return { values, isAll: found === "nobody" };
      values.push(value);
    }
    return { values, isAll: false };
  }

  /** Facts that only shorten the words. */
  private factsOf({ parts, rules, formulas }: Draft): Pick<Group, "isRest" | "missing" | "samples"> {
    const { solver, pair } = this;
    const { logic } = solver;
    const atoms = parts.flatMap((part) => {
      const node = logic.nodeOf(part);
      return "test" in node && node.input !== undefined ? { ...node, input: node.input } : [];
    });
    const byInput = [...groupBy(atoms, ({ input }) => input)].filter(([, some]) => some.length > 1);
    const isPattern = ({ test: { form } }: (typeof atoms)[number]) => form?.kind === "text" && form.match === "pattern";
    const isRestOf = (flag: FlagPair["before"]) => {
      const rest = logic.any(
        routesOf(formulas, flag)
          .filter(({ ruleIndex }) => ruleIndex === 0)
          .map(({ when }) => when),
      );
      return solver.isEmpty(...parts, -rest) && solver.isEmpty(rest, -logic.all(parts));
    };
    return {
      isRest: String(rules) === "0,0" && parts.length > 1 && isRestOf(pair.before) && isRestOf(pair.after),
      missing: byInput.flatMap(([input]) => (solver.isEmpty(...parts, -logic.isMissing(input)) ? input : [])),
      samples: new Map(
        byInput.filter(([, some]) => some.some(isPattern)).map(([input]) => [input, this.samplesOf(parts, input)]),
      ),
    };
  }

  private exampleOf({ parts, move: { from, to, movers }, formulas: { at } }: Draft): Context | undefined {
    const { solver, pair } = this;
    const { logic } = solver;
    const goal = logic.all([movers, ...parts]);
    // An example has to change however the unknowns come out.
    const settled = [ALWAYS, NEVER].map((result) =>
      logic.substitute(goal, (leaf) => {
        const node = logic.nodeOf(leaf);
        return "test" in node && node.test.unknown ? result : leaf;
      }),
    );
    const found = solver.find(pair.hasUnknowns ? logic.all([goal, ...settled]) : goal, this.options.nextKey());
    if (typeof found === "string") return undefined;
    const [was, will] = pair.answersAt(found, at);
    if (was.unknown || will.unknown) return undefined;
    if (pair.areAlike(was, from) && pair.areAlike(will, to)) return found;
    this.doubt = "contradiction";
    return undefined;
  }

  *find(): Work<Changes> {
    const { solver, pair } = this;
    const { logic } = solver;
    const moves = yield* this.stage(() => this.moves());
    const separate = yield* this.stage(() => this.drafts(moves));
    const drafts = yield* this.stage(() => this.joined(separate));
    const examples = yield* this.stage(() => solver.aside(() => drafts.map((draft) => this.exampleOf(draft))));
    const facts = yield* this.stage(() => solver.aside(() => drafts.map((draft) => this.factsOf(draft))));
    const differenceIn = ({ formulas, parts }: Draft) => toolDifferencesIn(solver, formulas, parts);
    const differences = this.options.isBetweenTools
      ? yield* this.stage(() => solver.aside(() => drafts.map(differenceIn)))
      : [];
    const groups = drafts.map(
      ({ move: { from, to, picksOthers }, formulas: { at }, share, rules, parts }, position): Group => {
        const all = logic.all(parts);
        const conditionsOf = (literals: Formula[]) => literals.map((literal) => this.conditionOf(literal, at));
        return {
          from,
          to,
          at: at === pair.instants[0] ? undefined : at,
          share,
          rules,
          picksOthers: picksOthers && share < 1,
          when: conditionsOf(parts.filter((part) => !logic.partsOf(part))),
          unless: parts.flatMap((part) => (logic.partsOf(part) ? [conditionsOf(logic.conjunctsOf([-part]))] : [])),
          ...(facts[position] as (typeof facts)[number]),
          example: examples[position],
          toolDifferences: differences[position] ?? [],
          includes: (context) =>
            pair.hasUnknowns ? logic.truthFor(all, context) === true : logic.holdsFor(all, context),
          mayInclude: (context) => logic.truthFor(all, context) !== false,
        };
      },
    );
    return { groups, oneValue: [...solver.assumed], doubt: this.doubt };
  }
}

/** It can be paused between stages. */
export function* changesIn(pair: FlagPair, options: ChangeOptions): Work<Changes & { stepsUsed: number }> {
  const finder = new ChangeFinder(pair, options);
  try {
    return { ...(yield* finder.find()), stepsUsed: finder.stepsUsed };
  } catch (error) {
    // Thousands of rules in one flag make a formula deeper than the stack.
    if (!(error instanceof RangeError)) throw error;
    return { groups: [], oneValue: [], doubt: "limit", stepsUsed: options.steps };
  }
}
