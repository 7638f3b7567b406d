// Puts a formula into the form that a person can read, and makes it short.
//
// A case is a list of conjuncts. Each is a condition, a denied condition, or an exception: some conditions that do not
// all hold. Every step keeps a case's users exactly as they were, and is taken only once the solver has proved that. So
// a solver that cannot tell makes the cases longer, and never wrong.

import { OPERATORS } from "../../engine/operators.js";
import type { Condition } from "../../engine/types.js";
import type { Scalar } from "../../support/json.js";
import { assertDefined, groupBy } from "../../support/records.js";
import type { Formulas } from "../solver/formulas.js";
import { holdsByList } from "../solver/input-solver.js";
import { contextWith, type Formula, type Logic, type TestAtom } from "../solver/logic.js";
import type { Solver } from "../solver/solver.js";

export type Case = Formula[];

/** A list up to this long has each of its values looked at by the solver. */
const FEW_VALUES = 10;
const OPPOSITES = {
  NotIsOneOf: "IsOneOf",
  NotContains: "Contains",
  NotStartsWith: "StartsWith",
  NotEndsWith: "EndsWith",
  NotMatchesPattern: "MatchesPattern",
} as const;

const without = (parts: Formula[], part: Formula) => parts.filter((other) => other !== part);

export class Cases {
  private readonly logic: Logic;

  constructor(
    private readonly solver: Solver,
    private readonly formulas: Formulas,
  ) {
    this.logic = solver.logic;
  }

  private isLiteral = (formula: Formula) => !this.logic.partsOf(formula);

  private atomOf(formula: Formula): TestAtom | undefined {
    const node = this.logic.nodeOf(formula);
    return "test" in node ? node : undefined;
  }

  /** Our format cannot deny a test inside an exception, since its Not operators also fail a missing input. */
  private fitsException = (formula: Formula) =>
    this.isLiteral(formula) && (formula > 0 || !this.atomOf(formula) || this.atomOf(formula)?.test.text !== undefined);

  private isReadable = (formula: Formula) => {
    const parts = this.logic.partsOf(formula);
    return !parts || (parts.every(this.fitsException) && parts.some((part) => part > 0));
  };

  /** Cases that share no user, and between them have just those of `formulas`. They end early if steps run out. */
  *split(formulas: Formula[]): Generator<Case> {
    const { logic, solver } = this;
    const parts = logic.conjunctsOf(formulas);
    if (solver.isSpent || solver.isEmpty(...parts)) return;
    const hard = parts.find((part) => !this.isReadable(part));
    if (hard === undefined) return yield parts;
    const rest = without(parts, hard);
    if (solver.isEmpty(...rest, -hard)) return yield* this.split(rest);
    const denied = logic.conjunctsOf([-hard]).filter((part) => !solver.isEmpty(...rest, -part));
    if (denied.length <= 1 || this.isReadable(-logic.all(denied)))
      return yield* this.split([...rest, -logic.all(denied)]);
    const awkward = denied.find((part) => !this.fitsException(part)) ?? (denied[0] as Formula);
    const [others, alternatives] = [without(denied, awkward), logic.partsOf(awkward)];
    if (alternatives && others.some((part) => part > 0))
      return yield* this.split([...rest, ...alternatives.map((part) => -logic.all([...others, -part]))]);
    yield* this.split([...rest, -awkward]);
    yield* this.split([...rest, awkward, -logic.all(others)]);
  }

  private withoutNeedless(parts: Case): Case {
    const { logic, solver } = this;
    const rank = (part: Formula) => (this.isLiteral(part) ? (part < 0 ? 1 : 2) : 0);
    let kept = parts;
    for (const part of parts.toReversed().sort((a, b) => rank(a) - rank(b))) {
      const rest = without(kept, part);
      if (solver.isEmpty(...rest, -part)) kept = rest;
      else if (!this.isLiteral(part)) {
        let denied = logic.conjunctsOf([-part]);
        for (const each of denied) {
          const others = without(denied, each);
          if (others.length > 0 && solver.isEmpty(...rest, ...others, -each)) denied = others;
        }
        kept = [...new Set(kept.map((other) => (other === part ? -logic.all(denied) : other)))];
      }
    }
    return kept;
  }

  private areEqual(a: Formula, b: Formula): boolean {
    return this.solver.tentatively(() => this.solver.isEmpty(a, -b) && this.solver.isEmpty(b, -a));
  }

  private orElse(candidate: Case | undefined, parts: Case): Case {
    return candidate && this.areEqual(this.logic.all(candidate), this.logic.all(parts)) ? candidate : parts;
  }

  /** The same test with other values, or another operator. */
  private restated(literal: Formula, change: Partial<Condition>): Formula | undefined {
    const { test } = this.atomOf(literal) ?? {};
    const other = test?.like && !test.isUnlike && test.restated?.({ ...test.like, ...change });
    return other ? this.formulas.holds(other) : undefined;
  }

  private withReplaced(parts: Case, leaf: Formula, other: Formula | undefined): Case | undefined {
    return other === undefined
      ? undefined
      : parts.map((part) => this.logic.substitute(part, (each) => (each === leaf ? other : each)));
  }

  /** Leaves out of a list the values that the other conditions on its input make pointless. */
  private narrowed(given: Case, original: Formula): Case {
    const { input, test } = this.atomOf(original) ?? {};
    const isBeside = (other: Formula) => Math.abs(other) !== original && this.atomOf(other)?.input === input;
    if (input === undefined || !test?.like || !this.logic.leavesOf(this.logic.all(given)).some(isBeside)) return given;
    let [parts, leaf, values] = [given, original, test.like.values];
    const keepOnly = (some: Scalar[]) => {
      const other = some.length > 0 && some.length < values.length ? this.restated(leaf, { values: some }) : undefined;
      const narrower = this.orElse(this.withReplaced(parts, leaf, other), parts);
      if (other !== undefined && narrower !== parts) [parts, leaf, values] = [narrower, other, some];
    };
    const beside = parts.filter(isBeside);
    this.solver.stepsLeft -= values.length * beside.length * 50;
    if (this.solver.isSpent) return given;
    const meets = (other: Formula, value: Scalar) => {
      const isListed = holdsByList(assertDefined(this.atomOf(other)).test, value);
      return isListed === undefined
        ? this.logic.holdsFor(other, contextWith([[input, value]]))
        : isListed === other > 0;
    };
    keepOnly(values.filter((value) => beside.every((other) => meets(other, value))));
    for (const value of values.length <= FEW_VALUES ? values : []) keepOnly(values.filter((other) => other !== value));
    return parts;
  }

  /** "unless plan is not free" is better as "plan is free", where a missing plan is ruled out anyway. */
  private withoutDoubleDenial(parts: Case, part: Formula): Case {
    const operator = OPPOSITES[this.atomOf(part)?.test.like?.operator as keyof typeof OPPOSITES];
    const opposite = part < 0 && operator ? this.restated(part, { operator }) : undefined;
    return this.orElse(
      opposite === undefined ? undefined : parts.map((other) => (other === part ? opposite : other)),
      parts,
    );
  }

  /** Literals that differ only in their lists of values. */
  private akin(literals: Formula[]): Formula[][] {
    const kindOf = (literal: Formula) => {
      const like = this.atomOf(literal)?.test.like;
      return like && ["text", "pattern"].includes(OPERATORS[like.operator].kind)
        ? JSON.stringify([literal > 0, like.input, like.operator])
        : literal;
    };
    return [...groupBy(literals, kindOf).values()].filter((some) => some.length > 1);
  }

  private united(literals: Formula[]): Formula | undefined {
    const values = new Set(literals.flatMap((literal) => this.atomOf(literal)?.test.like?.values ?? []));
    const [first = 0] = literals;
    const other = this.restated(first, { values: [...values] });
    return other && other * Math.sign(first);
  }

  shortened(given: Case): Case {
    let parts = this.withoutNeedless(given);
    const plain = parts;
    for (const leaf of this.logic.leavesOf(this.logic.all(parts))) parts = this.narrowed(parts, leaf);
    for (const part of parts) parts = this.withoutDoubleDenial(parts, part);
    for (const some of this.akin(parts)) {
      const united = this.united(some);
      parts = this.orElse(
        united === undefined ? undefined : [...parts.filter((part) => !some.includes(part)), united],
        parts,
      );
    }
    // An exception that has shrunk to one condition can make others needless.
    return parts === plain && plain.every((part) => given.includes(part)) ? parts : this.withoutNeedless(parts);
  }

  /** One case with the users of both, if that can be said with what they have in common. */
  joined(a: Case, b: Case): Case | undefined {
    const { logic, solver } = this;
    const [first, second] = [logic.all(a), logic.all(b)];
    const isTrueOf = (other: Case) => (part: Formula) =>
      other.includes(part) || solver.aside(() => solver.isEmpty(...other, -part));
    const common = [...new Set([...a.filter(isTrueOf(b)), ...b.filter(isTrueOf(a))])];
    const lists = this.akin([...a, ...b].filter((part) => part > 0 && !common.includes(part)));
    const candidate = [...lists.flatMap((some) => this.united(some) ?? []), ...common];
    return this.areEqual(logic.all(candidate), logic.any([first, second])) ? this.shortened(candidate) : undefined;
  }
}
