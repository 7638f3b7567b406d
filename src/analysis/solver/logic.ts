// Statements about a user, such as "reaches rule 2", in a form that can be solved for a user who fits.

import type { Condition } from "../../engine/types.js";
import type { Scalar } from "../../support/json.js";
import { assertDefined, getOrAdd } from "../../support/records.js";
import { type InputSize, TARGETING_KEY } from "../audience/population.js";
import { weightOf } from "../config/cost.js";

/** A position in a Logic's nodes. Its negative is the opposite statement. */
export type Formula = number;

export const ALWAYS: Formula = 1;
export const NEVER: Formula = -ALWAYS;

/** A test of one input. `like` only suggests values to try, and `accepts` judges them; a missing input is undefined. */
export interface InputTest {
  like: Condition;
  accepts(value: unknown): boolean;
  /** Tried first, for a test that no condition is much like. */
  suggestions?: (Scalar | Scalar[])[];
}

/** Places each value of an input on a ruler from 0 to 1. */
export interface InputHash {
  id: string;
  input: string;
  isBelow(value: unknown, edge: number): boolean;
}

export type TestAtom = InputTest & { input: string; weight: InputSize };
/** Holds when the input's position is below `edge`. */
export type EdgeAtom = { input: string; hash: InputHash; edge: number };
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
    return getOrAdd(this.numbers, id, () => this.nodes.push(make()) - 1);
  }

  /** Tests with one `id` must accept the same values. */
  test(id: string, test: InputTest): Formula {
    return this.number(`test ${id}`, () => ({
      ...test,
      input: inputNamed(test.like.input),
      weight: weightOf(test.like),
    }));
  }

  is(input: string, value: Scalar): Formula {
    const like: Condition = { input, operator: "IsOneOf", values: [value] };
    const accepts = (actual: unknown) => actual === (inputNamed(input) === "key" ? String(value) : value);
    return this.test(JSON.stringify(["is", input, value]), { like, accepts });
  }

  isMissing(input: string): Formula {
    const like: Condition = { input, operator: "Exists", values: [false] };
    return this.test(`missing ${input}`, { like, accepts: (value) => value === undefined });
  }

  /** From `start` up to but not including `end`. */
  within(hash: InputHash, start: number, end: number): Formula {
    const input = inputNamed(hash.input);
    const below = (edge: number) => {
      if (edge <= 0 || edge >= 1) return edge <= 0 ? NEVER : ALWAYS;
      return this.number(`edge ${JSON.stringify([hash.id, input, edge])}`, () => ({ input, hash, edge }));
    };
    return this.all([-below(start), below(end)]);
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
