// Finds one value for an input that gives each of its tests and splits the wanted answer.
import { OPERATORS } from "../../engine/operators.js";
import type { Scalar } from "../../support/json.js";
import { isScalar } from "../../support/records.js";
import { sizeOf, stepsToTest } from "../config/cost.js";
import { candidatesFor, variationsOf } from "./candidates.js";
import type { Atom, Split, TestAtom } from "./logic.js";

export interface Demand {
  atom: Atom;
  holds: boolean;
}

/** A missing input is found as undefined. */
export type Found = { value: Scalar | Scalar[] | undefined };
export type Spend = (steps: number) => void;

type TestDemand = Demand & { atom: TestAtom };
type Range = { split: Split; start: number; end: number };

/** A range that can be hit is missed about once in e to the power of this. */
const PATIENCE = 12;

/** Any input could hold a list, but a user whose plan is both free and pro would only be noise. */
const PLURAL_NAME = /[a-z]{2}[^aisu]s$|list$/i;

const isTest = (demand: Demand): demand is TestDemand => "like" in demand.atom;
const passes = ({ atom, holds }: TestDemand) => holds !== OPERATORS[atom.like.operator].negated;

function rangesOf(demands: readonly Demand[]): Range[] {
  const ranges = new Map<string, Range>();
  for (const { atom, holds } of demands) {
    if (!("split" in atom)) continue;
    const range = ranges.get(atom.split.id) ?? { split: atom.split, start: 0, end: atom.split.positions };
    if (holds) range.end = Math.min(range.end, atom.edge);
    else range.start = Math.max(range.start, atom.edge);
    ranges.set(atom.split.id, range);
  }
  return [...ranges.values()];
}

export class InputDemands {
  private readonly tests: TestDemand[];
  private readonly ranges: Range[];

  /** `ownKey` is given for the key, which is never missing, empty or a list. It is tried first. */
  constructor(
    private readonly input: string,
    demands: readonly Demand[],
    private readonly spend: Spend,
    private readonly ownKey?: string,
  ) {
    this.tests = demands.filter(isTest);
    this.ranges = rangesOf(demands);
  }

  private passesTests(value: unknown): boolean {
    const size = sizeOf(value);
    return this.tests.every(({ atom, holds }) => {
      this.spend(atom.steps ?? stepsToTest(atom.like, size, atom.weight));
      return atom.accepts(value) === holds;
    });
  }

  /** A split falls back on the key where its input is no single value, so then no range matters. */
  private isInRanges(value: unknown): boolean {
    if (!isScalar(value)) return true;
    return this.ranges.every(({ split, start, end }) => {
      this.spend(split.steps);
      return split.isWithin(value, start, end);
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
    const share = this.ranges.reduce((all, { split, start, end }) => (all * (end - start)) / split.positions, 1);
    const vary = models.flatMap(variationsOf).find((each) => this.passesTests(each(1)) && this.passesTests(each(987)));
    for (let count = 1; vary && count <= PATIENCE / share; count++) {
      const value = vary(count);
      if (this.isInRanges(value) && this.passesTests(value)) return { value };
    }
    return undefined;
  }

  /** An item for each test that has to pass, none of which passes one that must not. */
  private list(): Found | undefined {
    const isOnText = ({ atom }: TestDemand) => ["text", "pattern"].includes(OPERATORS[atom.like.operator].kind);
    const wanted = this.tests.filter((test) => isOnText(test) && passes(test));
    if (wanted.length < 2 || this.ownKey !== undefined || !PLURAL_NAME.test(this.input)) return undefined;
    const others = this.tests.filter((test) => !wanted.includes(test));
    const items = wanted.map((test) => new InputDemands(this.input, [test, ...others], this.spend).find()?.value);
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
