// Statements about a user, such as "reaches rule 2", as a graph of conjunctions over tests and the edges of splits.
import type { Condition, Context } from "../../engine/types.js";
import type { Scalar } from "../../support/json.js";
import { assertDefined, getOrAdd } from "../../support/records.js";
import { TARGETING_KEY } from "../audience/population.js";
import type { FlagServes, Hash, InSegment, Reader, Test } from "../model/model.js";

/** A position in a Logic's nodes. Its negative is the opposite statement. */
export type Formula = number;

export const ALWAYS: Formula = 1;
export const NEVER: Formula = -ALWAYS;

interface AtomBase {
  /** The one input that decides it. An atom without one is open: to a proof, it may come out either way. */
  input: string | undefined;
  holds(context: Context): boolean;
}
/** A test of the time is another atom `at` each instant. */
export type TestAtom = AtomBase & { test: Test; at?: number };
/** Holds when the hash places the user below `edge`. */
export type EdgeAtom = AtomBase & { hash: Hash; edge: number };
export type Atom = TestAtom | EdgeAtom;

interface Conjunction {
  parts: Formula[];
  /** Where it stands for a segment or a flag that is to keep its name. */
  named?: InSegment | FlagServes;
}

export const inputNamed = (name: string) => (name === TARGETING_KEY ? "key" : name);

export function soleInputOf({ inputs: [input, ...others], readsOthers }: Reader): string | undefined {
  return input === undefined || others.length > 0 || readsOthers ? undefined : inputNamed(input);
}

/** A user with just these inputs. */
export function contextWith(inputs: Iterable<readonly [input: string, value: unknown]>): Context {
  const context: Record<string, unknown> = { __proto__: null, key: "example" };
  for (const [input, value] of inputs) if (value !== undefined) context[input] = value;
  context[TARGETING_KEY] = context.key;
  return context;
}

/** Equal statements get the same number, which is how the solver sees what two files have in common. */
export class Logic {
  private readonly nodes: (Atom | Conjunction)[] = [{ parts: [] }, { parts: [] }];
  private readonly numbers = new Map<string, Formula>();
  /** For each node, whom it was last worked out for, and with what result. */
  private readonly lastAsked: Context[] = [];
  private readonly lastResults: boolean[] = [];

  nodeOf(formula: Formula): Atom | Conjunction {
    return assertDefined(this.nodes[Math.abs(formula)]);
  }

  private number(id: string, make: () => Atom | Conjunction): Formula {
    return getOrAdd(this.numbers, id, () => this.nodes.push(make()) - 1);
  }

  /** Atoms with one `id` must give every user the same result. */
  test(id: string, atom: TestAtom): Formula {
    return this.number(`test ${id}`, () => atom);
  }

  private ownTest(like: Condition, form: Test["form"], accepts: (value: unknown) => boolean): Formula {
    const input = inputNamed(like.input);
    const holds = (context: Context) => accepts(context[input]);
    const id = JSON.stringify(["own", input, like.operator, like.values]);
    return this.test(id, {
      input,
      holds,
      test: { kind: "test", id, inputs: [input], like, form, holds, look: () => ({ values: [] }) },
    });
  }

  /** The input is this very value, or the same written as text. */
  is(input: string, value: Scalar): Formula {
    const form = {
      kind: "text",
      match: "whole",
      values: [String(value)],
      mindsCase: true,
      negated: false,
      onList: "alike",
    } as const;
    const accepts = (actual: unknown) =>
      actual !== undefined && typeof actual !== "object" && String(actual) === String(value);
    return this.ownTest({ input, operator: "IsOneOf", values: [value] }, form, accepts);
  }

  isMissing(input: string): Formula {
    const like: Condition = { input, operator: "Exists", values: [false] };
    return this.ownTest(like, { kind: "type", onList: "alike" }, (value) => value === undefined);
  }

  below(hash: Hash, edge: number): Formula {
    if (edge <= 0 || edge >= 1) return edge <= 0 ? NEVER : ALWAYS;
    const holds = (context: Context) => hash.isBelow(context, edge);
    return this.number(`edge ${edge} ${hash.id}`, () => ({ input: soleInputOf(hash), holds, hash, edge }));
  }

  /** The same statement as `meaning`, which `conjunctsOf` and `substitute` leave whole. */
  named(id: string, named: InSegment | FlagServes, meaning: Formula): Formula {
    return Math.abs(meaning) === ALWAYS
      ? meaning
      : this.number(`named ${meaning} ${id}`, () => ({ parts: [meaning], named }));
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
    if (otherwise === ALWAYS) return this.any([-condition, then]);
    return this.any([this.all([condition, then]), this.all([-condition, otherwise])]);
  }

  /** The parts of a conjunction, or of the one that is denied. Undefined for an atom or a name. */
  partsOf(formula: Formula): Formula[] | undefined {
    const node = this.nodeOf(formula);
    return "parts" in node && !node.named ? node.parts : undefined;
  }

  /** All that must hold, with conjunctions inside conjunctions opened. */
  conjunctsOf(formulas: readonly Formula[]): Formula[] {
    const opened = formulas.flatMap((formula) => {
      const parts = formula > 0 && this.partsOf(formula);
      return parts ? this.conjunctsOf(parts) : formula;
    });
    return [...new Set(opened)];
  }

  /** The atoms and names in a formula, each once and as a positive number. */
  leavesOf(formula: Formula): Formula[] {
    const found = new Set([Math.abs(formula)]);
    for (const each of found) for (const part of this.partsOf(each) ?? []) found.add(Math.abs(part));
    return [...found].filter((each) => !this.partsOf(each));
  }

  /** `formula`, with each atom or name replaced by what `replace` gives for it. */
  substitute(formula: Formula, replace: (leaf: Formula) => Formula, done = new Map<Formula, Formula>()): Formula {
    const result = getOrAdd(done, Math.abs(formula), (positive) => {
      const parts = this.partsOf(positive);
      return parts ? this.all(parts.map((part) => this.substitute(part, replace, done))) : replace(positive);
    });
    return formula > 0 ? result : -result;
  }

  /** The same in three-valued logic: undefined where it hangs on something unknown. */
  truthFor(
    formula: Formula,
    context: Context,
    done = new Map<Formula, { truth: boolean | undefined }>(),
  ): boolean | undefined {
    const { truth } = getOrAdd(done, Math.abs(formula), (positive) => {
      const node = this.nodeOf(positive);
      if (!("parts" in node)) return { truth: "test" in node && node.test.unknown ? undefined : node.holds(context) };
      const truths = node.parts.map((part) => this.truthFor(part, context, done));
      return { truth: !truths.includes(false) && (!truths.includes(undefined) || undefined) };
    });
    return truth === undefined ? undefined : truth === formula > 0;
  }

  holdsFor(formula: Formula, context: Context): boolean {
    const position = Math.abs(formula);
    if (this.lastAsked[position] !== context) {
      const node = this.nodeOf(position);
      this.lastResults[position] =
        "parts" in node ? node.parts.every((part) => this.holdsFor(part, context)) : node.holds(context);
      this.lastAsked[position] = context;
    }
    return this.lastResults[position] === formula > 0;
  }
}
