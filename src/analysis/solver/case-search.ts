// Goes through the ways in which a formula could hold. It draws every forced conclusion, then guesses, and backs out of
// a wrong guess. Each fact remembers which guesses it rests on, so a contradiction skips the guesses that had no part in it.
import { getOrAdd } from "../../support/records.js";
import { ALWAYS, type Formula, type Logic } from "./logic.js";
import type { Spend } from "./text-search.js";

const STEPS_A_FACT = 4;

/** A set of guesses, with a bit for each depth. */
type Guesses = bigint;
/** The guesses that led to a contradiction, or undefined where there is none. */
type Conflict = Guesses | undefined;

/** The atoms that are decided, by their input. Open atoms are under undefined. */
export type Decided = ReadonlyMap<string | undefined, readonly Formula[]>;

export interface Judge {
  /** False only if no value could give these atoms, all on one input, their results. */
  isPossible(input: string | undefined, atoms: readonly Formula[]): boolean;
  /** Called with each way that may be possible. True ends the search. */
  accepts(decided: Decided): boolean;
}

export class CaseSearch {
  private readonly facts = new Map<Formula, Guesses>([[ALWAYS, 0n]]);
  private readonly trail: Formula[] = [];
  private readonly decided = new Map<string | undefined, Formula[]>();

  constructor(
    private readonly logic: Logic,
    private readonly judge: Judge,
    private readonly spend: Spend,
  ) {}

  /** Whether the judge accepted some way. */
  run(goal: Formula): boolean {
    return this.assume(goal, 0n, [], 1n) === undefined;
  }

  /** `denied` are the conjunctions known to be false, whose parts are not yet settled. `bit` is for the next guess. */
  private assume(formula: Formula, because: Guesses, denied: Formula[], bit: Guesses): Conflict {
    const mark = this.trail.length;
    const open = [...denied];
    const conflict =
      this.add(formula, because, open) ?? this.drawConclusions(open) ?? this.checkInputs(mark) ?? this.guess(open, bit);
    for (const fact of conflict === undefined ? [] : this.trail.splice(mark)) {
      this.facts.delete(fact);
      const node = this.logic.nodeOf(fact);
      if (!("parts" in node)) this.decided.get(node.input)?.pop();
    }
    return conflict;
  }

  private guess(open: Formula[], bit: Guesses): Conflict {
    // The newest conjunction is the likeliest to bear on the last guess.
    const last = open.at(-1);
    if (last === undefined) return this.judge.accepts(this.decided) ? undefined : bit - 1n;
    const part = this.partsOf(last).find((each) => !this.facts.has(each)) as Formula;
    const conflict = this.assume(-part, bit, open, bit << 1n);
    return conflict === undefined || (conflict & bit) === 0n ? conflict : this.assume(part, conflict & ~bit, open, bit);
  }

  private partsOf(formula: Formula): Formula[] {
    const node = this.logic.nodeOf(formula);
    return "parts" in node ? node.parts : [];
  }

  private add(formula: Formula, because: Guesses, open: Formula[]): Conflict {
    if (this.facts.has(formula)) return undefined;
    const against = this.facts.get(-formula);
    if (against !== undefined) return against | because;
    this.spend(STEPS_A_FACT * 3);
    this.facts.set(formula, because);
    this.trail.push(formula);
    const node = this.logic.nodeOf(formula);
    if (!("parts" in node)) getOrAdd(this.decided, node.input, () => []).push(formula);
    else if (formula < 0) open.push(formula);
    else {
      for (const part of node.parts) {
        const conflict = this.add(part, because, open);
        if (conflict !== undefined) return conflict;
      }
    }
    return undefined;
  }

  private restOn(formulas: readonly Formula[]): Guesses {
    return formulas.reduce((guesses, formula) => guesses | (this.facts.get(formula) ?? 0n), 0n);
  }

  private drawConclusions(open: Formula[]): Conflict {
    for (let known = -1; known !== this.trail.length; ) {
      known = this.trail.length;
      for (const denied of open.splice(0)) {
        const parts = this.partsOf(denied);
        this.spend(parts.length * STEPS_A_FACT);
        if (parts.some((part) => this.facts.has(-part))) continue;
        const [first, second] = parts.filter((part) => !this.facts.has(part));
        if (second !== undefined) open.push(denied);
        else {
          const because = this.restOn([denied, ...parts]);
          const conflict = first === undefined ? because : this.add(-first, because, open);
          if (conflict !== undefined) return conflict;
        }
      }
    }
    return undefined;
  }

  private checkInputs(mark: number): Conflict {
    const nodes = this.trail.slice(mark).map((fact) => this.logic.nodeOf(fact));
    for (const input of new Set(nodes.flatMap((node) => ("parts" in node ? [] : [node.input])))) {
      const atoms = this.decided.get(input) ?? [];
      this.spend(atoms.length * STEPS_A_FACT);
      if (!this.judge.isPossible(input, atoms)) return this.restOn(atoms);
    }
    return undefined;
  }
}
