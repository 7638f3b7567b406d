// Statements about a user, such as "reaches rule 2", in a form that can be solved for a user who fits.

import type { Condition } from "../../engine/types.js";
import type { Scalar } from "../../support/json.js";
import { assertDefined } from "../../support/records.js";
import { type InputSize, TARGETING_KEY } from "../audience/population.js";
import { weightOf } from "../config/cost.js";

/** A position in a Logic's nodes. Its negative is the opposite statement. */
export type Formula = number;

export const ALWAYS: Formula = 1;
export const NEVER: Formula = -ALWAYS;

/** A test of one input. `like` only suggests values to try, and `accepts` judges them; a missing input is undefined. */
export interface Test {
  like: Condition;
  accepts(value: unknown): boolean;
  /** Tried first, for a test that no condition is much like. */
  suggestions?: (Scalar | Scalar[])[];
  /** What one call of `accepts` costs, where `like` is no guide to that. */
  steps?: number;
}

/** Places each value of an input at one of `positions` places, from 0, as a hash does. */
export interface Split {
  id: string;
  input: string;
  positions: number;
  /** What one call of `isWithin` costs. */
  steps: number;
  isWithin(subject: Scalar, start: number, end: number): boolean;
}

export type TestAtom = Test & { input: string; weight: InputSize };
/** Holds when the input's position is below `edge`. */
export type EdgeAtom = { input: string; split: Split; edge: number };
export type Atom = TestAtom | EdgeAtom;
type Conjunction = { parts: Formula[] };

const inputNamed = (name: string) => (name === TARGETING_KEY ? "key" : name);

/** Equal statements get the same number, which is how the solver sees what two configs have in common. */
export class Logic {
  private readonly nodes: (Atom | Conjunction)[] = [{ parts: [] }, { parts: [] }];
  private readonly numbers = new Map<string, Formula>();

  nodeOf(formula: Formula): Atom | Conjunction {
    return assertDefined(this.nodes[Math.abs(formula)]);
  }

  private number(id: string, make: () => Atom | Conjunction): Formula {
    let formula = this.numbers.get(id);
    if (formula === undefined) {
      formula = this.nodes.push(make()) - 1;
      this.numbers.set(id, formula);
    }
    return formula;
  }

  /** Tests with one `id` must accept the same values. */
  test(test: Test, id = JSON.stringify([test.like.input, test.like.operator, test.like.values])): Formula {
    return this.number(`test ${id}`, () => ({
      ...test,
      input: inputNamed(test.like.input),
      weight: weightOf(test.like),
    }));
  }

  is(input: string, value: Scalar): Formula {
    const like: Condition = { input, operator: "IsOneOf", values: [value] };
    const accepts = (actual: unknown) => actual === (inputNamed(input) === "key" ? String(value) : value);
    return this.test({ like, accepts }, JSON.stringify(["is", input, value]));
  }

  /** Whether the input is one value that is not empty, as the subject of a split must be. */
  isUsable(input: string): Formula {
    if (inputNamed(input) === "key") return ALWAYS;
    const accepts = (value: unknown) => value !== undefined && value !== "" && typeof value !== "object";
    return this.test({ like: { input, operator: "Exists", values: [true] }, accepts }, `usable ${input}`);
  }

  isMissing(input: string): Formula {
    return this.test({ like: { input, operator: "Exists", values: [false] }, accepts: (value) => value === undefined });
  }

  /** From `start` up to but not including `end`. */
  within(split: Split, start: number, end: number): Formula {
    const input = inputNamed(split.input);
    const below = (edge: number) => {
      if (edge <= 0 || edge >= split.positions) return edge <= 0 ? NEVER : ALWAYS;
      return this.number(`edge ${JSON.stringify([split.id, input, edge])}`, () => ({ input, split, edge }));
    };
    return this.all([this.isUsable(input), -below(start), below(end)]);
  }

  all(formulas: readonly Formula[]): Formula {
    const parts = new Set(formulas);
    parts.delete(ALWAYS);
    if (parts.has(NEVER) || formulas.some((part) => parts.has(-part))) return NEVER;
    if (parts.size <= 1) return [...parts][0] ?? ALWAYS;
    const sorted = [...parts].sort((a, b) => a - b);
    return this.number(sorted.join(), () => ({ parts: [...parts] }));
  }

  any(formulas: readonly Formula[]): Formula {
    return -this.all(formulas.map((formula) => -formula));
  }

  choice(condition: Formula, then: Formula, otherwise: Formula): Formula {
    if (then === otherwise) return then;
    if (then === ALWAYS) return this.any([condition, otherwise]);
    return this.any([this.all([condition, then]), this.all([-condition, otherwise])]);
  }
}
