// Can anyone meet these conditions? There are three answers: here is someone, nobody can, and unknown. Running out of
// steps is always "unknown". A step is about 10 ns, and counting them and not time gives the same results everywhere.
import type { Context } from "../../engine/types.js";
import { getOrAdd, isScalar } from "../../support/records.js";
import { withTargetingKey } from "../audience/population.js";
import { valuesNear, variationsOf } from "./candidates.js";
import { CaseSearch, type Decided, type Judge } from "./case-search.js";
import { InputSolver, type Literal, type Outcome, shareWithin } from "./input-solver.js";
import { type Atom, contextWith, type Formula, inputNamed, Logic, NEVER } from "./logic.js";

const STEPS_A_QUESTION = 6_000_000;
const STEPS_TO_START = 200;
/** How many ways are tried for which no user can be made. */
const MOST_FAILED_WAYS = 30;
const MOST_COMBINATIONS = 2000;

/** Flat, with a key that is text. */
export type Someone = Context & { key: string };
export type MayHoldList = (input: string) => boolean;

class OutOfSteps extends Error {}
const OUT_OF_STEPS = new OutOfSteps();

export class Solver {
  readonly logic = new Logic();
  /** The inputs that some answer of "nobody" took to hold one value, and that it might not be true without. */
  assumed = new Set<string>();
  /** Some question ran out of steps. */
  isCutShort = false;
  private floor = 0;
  private readonly outcomes = new Map<string, Outcome>();

  constructor(
    public stepsLeft: number,
    public mayHoldList: MayHoldList = () => false,
  ) {}

  get isSpent(): boolean {
    this.isCutShort ||= this.stepsLeft <= 0;
    return this.stepsLeft <= 0;
  }

  private readonly spend = (steps: number) => {
    this.stepsLeft = Math.max(this.floor, this.stepsLeft - steps);
    if (this.stepsLeft === this.floor) throw OUT_OF_STEPS;
  };

  private literalsOf(atoms: readonly Formula[]): Literal[] {
    return atoms.map((formula) => ({ atom: this.logic.nodeOf(formula) as Atom, holds: formula > 0 }));
  }

  private inputSolver(input: string, atoms: readonly Formula[] = []): InputSolver {
    return new InputSolver(input, this.literalsOf(atoms), this.spend);
  }

  private outcomeOf(kind: "oneValue" | "severalValues", input: string, atoms: readonly Formula[]): Outcome {
    const id = `${kind} ${atoms.toSorted((a, b) => a - b)}`;
    return getOrAdd(this.outcomes, id, () => this.inputSolver(input, atoms)[kind]());
  }

  /** Whether `accepts` took some way, or undefined if steps ran out. Inputs whose lists were ruled out go in `used`. */
  private search(
    goal: Formula,
    accepts: Judge["accepts"],
    mayHoldList: MayHoldList,
    used?: Set<string>,
  ): boolean | undefined {
    if (goal === NEVER) return false;
    if (this.isSpent) return undefined;
    const isPossible: Judge["isPossible"] = (input, atoms) => {
      const choices = this.literalsOf(atoms).flatMap(
        ({ atom, holds }) => (holds && "test" in atom && atom.test.choice) || [],
      );
      if (new Set(choices).size < choices.length) return false;
      if (input === undefined) return shareWithin(this.literalsOf(atoms)) > 0;
      if (this.outcomeOf("oneValue", input, atoms) !== "none") return true;
      if (this.outcomeOf("severalValues", input, atoms) === "none") return false;
      if (!mayHoldList(input)) used?.add(input);
      return mayHoldList(input);
    };
    this.floor = Math.max(0, this.stepsLeft - STEPS_A_QUESTION);
    try {
      this.spend(STEPS_TO_START);
      return new CaseSearch(this.logic, { isPossible, accepts }, this.spend).run(goal);
    } catch (error) {
      // A very long chain of guesses can also exhaust the stack.
      if (!(error instanceof OutOfSteps || error instanceof RangeError)) throw error;
      this.isCutShort = true;
      return undefined;
    }
  }

  /** True only where it is proved that nobody meets all of these. */
  isEmpty(...conditions: Formula[]): boolean {
    const [goal, used] = [this.logic.all(conditions), new Set<string>()];
    if (this.search(goal, () => true, this.mayHoldList, used) !== false) return false;
    const isNew = [...used].some((input) => !this.assumed.has(input));
    if (
      isNew &&
      this.search(
        goal,
        () => true,
        () => true,
      ) !== false
    )
      for (const input of used) this.assumed.add(input);
    return true;
  }

  /** Runs some proofs, and keeps what they assumed only if the result is true. */
  tentatively(prove: () => boolean): boolean {
    const before = new Set(this.assumed);
    const isProved = prove();
    if (!isProved) this.assumed = before;
    return isProved;
  }

  /** For questions on which no promise rests. */
  aside<Result>(ask: () => Result): Result {
    const before = new Set(this.assumed);
    const result = ask();
    this.assumed = before;
    return result;
  }

  /** `key` is the user's unless the goal needs another. */
  find(goal: Formula, key = "example-1"): Someone | "nobody" | "unknown" {
    if (this.isEmpty(goal)) return "nobody";
    let values: Map<string, unknown> | undefined;
    let tries = 0;
    const accepts = (decided: Decided) => {
      values = this.valuesFor(decided, key);
      return values !== undefined || ++tries === MOST_FAILED_WAYS;
    };
    this.search(goal, accepts, this.mayHoldList);
    if (!values) return "unknown";
    return withTargetingKey({ key, ...Object.fromEntries([...values].filter(([, value]) => value !== undefined)) });
  }

  private valuesFor(decided: Decided, key: string): Map<string, unknown> | undefined {
    const values = new Map<string, unknown>([["key", key]]);
    for (const [input, atoms] of decided) {
      if (input === undefined || atoms.length === 0) continue;
      let outcome = this.outcomeOf("oneValue", input, atoms);
      if (typeof outcome === "string" && this.mayHoldList(input))
        outcome = this.outcomeOf("severalValues", input, atoms);
      const found =
        typeof outcome === "object" &&
        this.inputSolver(input, atoms).placed(outcome, input === "key" ? key : undefined);
      if (!found) return undefined;
      values.set(input, found.value);
    }
    return this.withOpenAtoms(values, decided);
  }

  /** Nothing is known about an open atom, so combinations of likely values are put to the engine. */
  private withOpenAtoms(values: Map<string, unknown>, decided: Decided): Map<string, unknown> | undefined {
    const open = this.literalsOf(decided.get(undefined) ?? []);
    if (open.length === 0) return values;
    const readers = open.map(({ atom }) => ("test" in atom ? atom.test : atom.hash));
    const inputs = [...new Set(readers.flatMap((reader) => reader.inputs.map(inputNamed)))];
    const likely = valuesNear(open.flatMap(({ atom }) => ("test" in atom && atom.test.literals) || []));
    const pools = inputs.map((input) => {
      const own = values.get(input);
      const [vary] = variationsOf(isScalar(own) ? own : "some");
      const numbered = Array.from({ length: 40 }, (_, count) => vary?.(count));
      const lists = this.mayHoldList(input) ? likely.map((value) => [value]) : [];
      const pool =
        input === "key"
          ? [own, ...numbered, ...likely.map(String).filter(Boolean)]
          : [own, undefined, ...likely, ...lists, ...numbered];
      return [...new Set(pool)]
        .filter(this.inputSolver(input, decided.get(input)).fits)
        .slice(0, Math.max(2, Math.floor(MOST_COMBINATIONS ** (1 / inputs.length))));
    });
    const total = Math.min(
      MOST_COMBINATIONS,
      pools.reduce((product, { length }) => product * length, 1),
    );
    for (let count = 0; count < total; count++) {
      this.spend(200 * open.length);
      let rest = count;
      for (const [position, pool] of pools.entries()) {
        values.set(inputs[position] as string, pool[rest % pool.length]);
        rest = Math.floor(rest / pool.length);
      }
      const context = contextWith(values);
      if (open.every(({ atom, holds }) => atom.holds(context) === holds)) return values;
    }
    return undefined;
  }
}
