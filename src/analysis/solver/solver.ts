// Finds inputs that make a formula true. It draws every forced conclusion, then guesses, and backs out of a wrong guess.
import { type Found, InputSolver, type Literal, type Spend } from "./input-value.js";
import { ALWAYS, type Formula, type Logic } from "./logic.js";

const STEPS_A_FACT = 5;

interface State {
  facts: Set<Formula>;
  /** Each is a list of formulas that must not all be true. */
  open: Formula[][];
  literals: Map<string, readonly Literal[]>;
  values: Map<string, Found>;
}

export class Solver {
  /** `ownKey` is the key that the user gets unless the formula needs another. */
  constructor(
    private readonly logic: Logic,
    private readonly spend: Spend,
    private readonly ownKey: string,
  ) {}

  solve(goal: Formula): Map<string, Found> | undefined {
    return this.assume({ facts: new Set([ALWAYS]), open: [], literals: new Map(), values: new Map() }, goal);
  }

  private assume({ facts, open, literals, values }: State, guess: Formula): Map<string, Found> | undefined {
    this.spend((facts.size + open.length) * STEPS_A_FACT);
    const state = { facts: new Set(facts), open: [...open], literals: new Map(literals), values: new Map(values) };
    if (!this.add(state, guess) || !this.drawConclusions(state) || !this.fitValues(state, literals)) return undefined;
    // The newest choice is the likeliest to bear on the last guess.
    const part = state.open.at(-1)?.[0];
    if (part === undefined) return state.values;
    return this.assume(state, -part) ?? this.assume(state, part);
  }

  /** False on a contradiction. */
  private add(state: State, formula: Formula): boolean {
    if (state.facts.has(formula)) return true;
    if (state.facts.has(-formula)) return false;
    this.spend(STEPS_A_FACT);
    state.facts.add(formula);
    const node = this.logic.nodeOf(formula);
    if (!("parts" in node)) {
      state.literals.set(node.input, [...(state.literals.get(node.input) ?? []), { atom: node, holds: formula > 0 }]);
    } else if (formula < 0) state.open.push(node.parts);
    else return node.parts.every((part) => this.add(state, part));
    return true;
  }

  private drawConclusions(state: State): boolean {
    for (let known = -1; known !== state.facts.size; ) {
      known = state.facts.size;
      const waiting = state.open;
      state.open = [];
      for (const parts of waiting) {
        this.spend(parts.length * STEPS_A_FACT);
        if (parts.some((part) => state.facts.has(-part))) continue;
        const undecided = parts.filter((part) => !state.facts.has(part));
        const [first] = undecided;
        if (undecided.length > 1) state.open.push(undecided);
        else if (first === undefined || !this.add(state, -first)) return false;
      }
    }
    return true;
  }

  private fitValues({ literals, values }: State, earlier: State["literals"]): boolean {
    for (const [input, list] of literals) {
      if (list === earlier.get(input)) continue;
      const wanted = new InputSolver(input, list, this.spend, input === "key" ? this.ownKey : undefined);
      const current = values.get(input);
      const found = current && wanted.areMetBy(current.value) ? current : wanted.find();
      if (!found) return false;
      values.set(input, found);
    }
    return true;
  }
}
