// Finds one value for an input that gives each of its tests and splits the wanted answer.
import { OPERATORS } from "../../engine/operators.js";
import type { Scalar } from "../../support/json.js";
import { isScalar } from "../../support/records.js";
import { sizeOf, stepsToTest } from "../config/cost.js";
import { candidatesFor, variationsOf } from "./candidates.js";
import type { Atom, InputHash, TestAtom } from "./logic.js";

/** An atom, and how it has to come out. */
export interface Literal {
  atom: Atom;
  holds: boolean;
}

/** A missing input is found as undefined. */
export type Found = { value: Scalar | Scalar[] | undefined };
export type Spend = (steps: number) => void;

type TestLiteral = Literal & { atom: TestAtom };
type Range = { hash: InputHash; start: number; end: number };

/** A range that can be hit is missed about once in e to the power of this. */
const PATIENCE = 12;
const STEPS_TO_HASH = 15;

/** Any input could hold a list, but a user whose plan is both free and pro would only be noise. */
const PLURAL_NAME = /[a-z]{2}[^aisu]s$|list$/i;

const isTest = (literal: Literal): literal is TestLiteral => "like" in literal.atom;
const passes = ({ atom, holds }: TestLiteral) => holds !== OPERATORS[atom.like.operator].negated;

function rangesOf(literals: readonly Literal[]): Range[] {
  const ranges = new Map<string, Range>();
  for (const { atom, holds } of literals) {
    if (!("hash" in atom)) continue;
    const range = ranges.get(atom.hash.id) ?? { hash: atom.hash, start: 0, end: 1 };
    if (holds) range.end = Math.min(range.end, atom.edge);
    else range.start = Math.max(range.start, atom.edge);
    ranges.set(atom.hash.id, range);
  }
  return [...ranges.values()];
}

export class InputSolver {
  private readonly tests: TestLiteral[];
  private readonly ranges: Range[];

  /** `ownKey` is given for the key, which is never missing, empty or a list. It is tried first. */
  constructor(
    private readonly input: string,
    literals: readonly Literal[],
    private readonly spend: Spend,
    private readonly ownKey?: string,
  ) {
    this.tests = literals.filter(isTest);
    this.ranges = rangesOf(literals);
  }

  private passesTests(value: unknown): boolean {
    const size = sizeOf(value);
    return this.tests.every(({ atom, holds }) => {
      this.spend(stepsToTest(atom.like, size, atom.weight));
      return atom.accepts(value) === holds;
    });
  }

  private isInRanges(value: unknown): boolean {
    return this.ranges.every(({ hash, start, end }) => {
      this.spend(STEPS_TO_HASH);
      return (end === 1 || hash.isBelow(value, end)) && (start === 0 || !hash.isBelow(value, start));
    });
  }

  areMetBy(value: unknown): boolean {
    return this.passesTests(value) && this.isInRanges(value);
  }

  private *candidates(): Generator<Scalar | Scalar[]> {
    const suggested = this.tests.flatMap(({ atom }) => atom.suggestions ?? []);
    const derived = candidatesFor(this.tests.map((test) => ({ condition: test.atom.like, passes: passes(test) })));
    if (this.ownKey !== undefined) yield this.ownKey;
    for (const candidates of [suggested, derived]) {
      for (const candidate of candidates) {
        if (this.ownKey === undefined) yield candidate;
        else if (isScalar(candidate) && candidate !== "") yield String(candidate);
      }
    }
  }

  private varied(models: Scalar[]): Found | undefined {
    const share = this.ranges.reduce((all, { start, end }) => all * (end - start), 1);
    const vary = models.flatMap(variationsOf).find((each) => this.passesTests(each(1)) && this.passesTests(each(987)));
    for (let count = 1; vary && count <= PATIENCE / share; count++) {
      const value = vary(count);
      if (this.isInRanges(value) && this.passesTests(value)) return { value };
    }
    return undefined;
  }

  /** An item for each test that has to pass, none of which passes one that must not. */
  private list(): Found | undefined {
    const isOnText = ({ atom }: TestLiteral) => ["text", "pattern"].includes(OPERATORS[atom.like.operator].kind);
    const wanted = this.tests.filter((test) => isOnText(test) && passes(test));
    if (wanted.length < 2 || this.ownKey !== undefined || !PLURAL_NAME.test(this.input)) return undefined;
    const others = this.tests.filter((test) => !wanted.includes(test));
    const items = wanted.map((test) => new InputSolver(this.input, [test, ...others], this.spend).find()?.value);
    return items.every(isScalar) && this.passesTests(items) ? { value: [...new Set(items)] } : undefined;
  }

  find(): Found | undefined {
    if (this.ranges.some(({ start, end }) => start >= end)) return undefined;
    const models: Scalar[] = [];
    for (const value of this.candidates()) {
      if (!this.passesTests(value)) continue;
      if (this.isInRanges(value)) return { value };
      // A numbered key reads better than the odd values further down the list.
      const numbered = value === this.ownKey && this.varied([value]);
      if (numbered) return numbered;
      if (models.length < 3 && isScalar(value)) models.push(value);
    }
    const missing = this.ownKey === undefined && this.passesTests(undefined) ? { value: undefined } : undefined;
    return this.varied(models) ?? missing ?? this.list();
  }
}
