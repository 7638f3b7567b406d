// A flagd flag's rules as formulas, to guide the search for example users. The engine judges every value.
import type { Route } from "../../analysis/solver/flag-logic.js";
import { ALWAYS, type Formula, type Logic, NEVER, type Split } from "../../analysis/solver/logic.js";
import { shortName, valueProbes } from "../../analysis/solver/probes.js";
import type { Probe } from "../../analysis/solver/search.js";
import type { Context, Variant } from "../../engine/types.js";
import type { Scalar } from "../../support/json.js";
import { isScalar } from "../../support/records.js";
import { flagdContext } from "./context.js";
import { loadCondition } from "./engine.js";
import {
  branchesOf,
  COMPARISONS,
  describeRule,
  inputsOf,
  literalsOf,
  type Operation,
  operationOf,
  splitOf,
} from "./expressions.js";
import { conditionLike } from "./likeness.js";

/** Finer than our own buckets, since flagd's weights need not add up to 100. */
const POSITIONS = 1_000_000;
const HUNDREDTH = POSITIONS / 10_000;
const STEPS_A_CALL = 50;
const MOST_COMBINATIONS = 300;
const TRUE_OR_FALSE = [
  ...COMPARISONS,
  "in",
  "and",
  "or",
  "!",
  "!!",
  "starts_with",
  "ends_with",
  "sem_ver",
  "some",
  "all",
  "none",
];

/** Where a rule leads. `variant` is null for the flag's default. */
interface Leaf {
  when: Formula;
  variant: Scalar | null;
  name: string;
}

function contextWith(entries: (readonly [string, unknown])[]): Context {
  const named = entries.flatMap(([input, value]) =>
    value === undefined ? [] : [[input === "targetingKey" ? "key" : input, value]],
  );
  return flagdContext({ key: "example", ...Object.fromEntries(named) });
}

function suggestionsFor(rule: unknown): Scalar[] {
  const literals = literalsOf(rule).slice(0, 30);
  const near = literals.flatMap((value) => (typeof value === "number" ? [value - 1, value + 1] : []));
  return [...new Set([...literals, ...near, true, false, "same", "other", 1, 0, 2, 3, 4, 5, 6, 7, 8, 9, 100])];
}

export class Guide {
  readonly probes: Probe[] = [];
  readonly routes: Route[];
  private readonly formulas = new Map<unknown, Formula>();

  /** `targeting` has its evaluators and its time written in. */
  constructor(
    private readonly logic: Logic,
    private readonly key: string,
    targeting: unknown,
    private readonly variantNames: string[],
    valueFor: (variant: Scalar | null) => Variant | undefined,
  ) {
    const leaves = this.leavesOf(targeting, ALWAYS, "the flag");
    this.routes = leaves.map(({ when, variant, name }) => ({ when, name, value: valueFor(variant) }));
    this.probes.unshift(
      ...leaves.map(({ when, name }) => ({
        goal: when,
        name: targeting === null ? "anyone, since no rule applies" : `takes ${name}`,
      })),
    );
  }

  private holds(rule: unknown): Formula {
    const formula = this.formulas.get(rule) ?? this.translate(rule);
    this.formulas.set(rule, formula);
    return formula;
  }

  private translate(rule: unknown): Formula {
    const operation = operationOf(rule);
    const parts = () => operation?.args.map((arg) => this.holds(arg)) ?? [];
    if (operation?.name === "and") return this.logic.all(parts());
    if (operation?.name === "or") return this.logic.any(parts());
    if (operation?.name === "!") return -this.holds(operation.args[0]);
    if (operation?.name === "!!") return this.holds(operation.args[0]);
    if (operation?.name !== "if") return this.comparison(rule);
    const { tests, otherwise } = branchesOf(operation);
    return tests.reduceRight(
      (rest, { condition, result }) => this.logic.choice(this.holds(condition), this.holds(result), rest),
      this.holds(otherwise),
    );
  }

  private comparison(rule: unknown): Formula {
    const test = loadCondition(this.key, rule);
    const inputs = inputsOf(rule);
    const [input] = inputs;
    if (input === undefined) return test(contextWith([])) ? ALWAYS : NEVER;
    if (inputs.length > 1) return this.combinations(inputs, suggestionsFor(rule), test);
    const like = conditionLike(rule);
    const suggested = like ? [] : suggestionsFor(rule);
    return this.logic.test(
      {
        like: like ?? { input, operator: "Exists", values: [true] },
        accepts: (value) => test(contextWith([[input, value]])) === true,
        suggestions: [...suggested, ...suggested.map((value) => [value])],
        steps: STEPS_A_CALL + (like?.values.length ?? 0) / 10,
      },
      `flagd ${this.key} ${JSON.stringify(rule)}`,
    );
  }

  /** The solver tests one input at a time, so a comparison of several stands as a few combinations that pass it. */
  private combinations(inputs: string[], values: Scalar[], test: (context: Context) => boolean | undefined): Formula {
    const pool = values.slice(0, Math.max(2, Math.floor(MOST_COMBINATIONS ** (1 / inputs.length))));
    const passing: Formula[] = [];
    for (
      let count = 0;
      count < Math.min(MOST_COMBINATIONS, pool.length ** inputs.length) && passing.length < 3;
      count++
    ) {
      const picks = inputs.map(
        (input, place) => [input, pool[Math.floor(count / pool.length ** place) % pool.length] as Scalar] as const,
      );
      if (test(contextWith(picks)))
        passing.push(this.logic.all(picks.map(([input, value]) => this.logic.is(input, value))));
    }
    return this.logic.any(passing);
  }

  /** Near misses, bounds and missing inputs for each comparison, where that comparison decides. */
  private probe(rule: unknown, matters: Formula): void {
    const { name = "", args = [] } = operationOf(rule) ?? {};
    if (["and", "or", "!", "!!"].includes(name)) {
      for (const arg of args) {
        const others = args
          .filter((other) => other !== arg)
          .map((other) => (name === "or" ? -this.holds(other) : this.holds(other)));
        this.probe(arg, this.logic.all([matters, ...others]));
      }
      return;
    }
    const like = conditionLike(rule);
    const text = describeRule(rule);
    this.probes.push({ goal: this.logic.all([matters, this.holds(rule)]), name: `meets ${text}` });
    for (const value of like?.values.slice(0, 2) ?? [])
      if (like) this.probes.push(...valueProbes(this.logic, { ...like, values: [value] }, matters));
    this.probes.push({ goal: this.logic.all([matters, -this.holds(rule)]), name: `misses ${text}` });
    for (const input of inputsOf(rule))
      this.probes.push({
        goal: this.logic.all([matters, this.logic.isMissing(input)]),
        name: `no ${shortName(input)}`,
      });
  }

  private leavesOf(rule: unknown, when: Formula, name: string): Leaf[] {
    const operation = operationOf(rule);
    if (when === NEVER) return [];
    if (!operation) return [{ when, variant: isScalar(rule) ? rule : null, name }];
    if (operation.name === "if") return this.branches(operation, when);
    if (TRUE_OR_FALSE.includes(operation.name)) return this.branches({ name: "if", args: [rule, true, false] }, when);
    return (operation.name === "fractional" && this.shares(operation, when)) || this.results(rule, when);
  }

  private branches(operation: Operation, when: Formula): Leaf[] {
    const { tests, otherwise } = branchesOf(operation);
    let reached = when;
    const leaves = tests.flatMap(({ condition, result }) => {
      this.probe(condition, reached);
      const taken = this.logic.all([reached, this.holds(condition)]);
      reached = this.logic.all([reached, -this.holds(condition)]);
      return this.leavesOf(result, taken, `the branch for ${describeRule(condition)}`);
    });
    return [...leaves, ...this.leavesOf(otherwise, reached, "the else branch")];
  }

  /** For a rule of any other shape: whoever makes it name each variant. */
  private results(rule: unknown, when: Formula): Leaf[] {
    const names = this.variantNames.map((variant) => ({
      variant,
      holds: this.comparison({ "===": [{ cat: [rule] }, variant] }),
    }));
    const none = -this.logic.any(names.map(({ holds }) => holds));
    return [...names, { variant: null, holds: none }].map(({ variant, holds }) => ({
      when: this.logic.all([when, holds]),
      variant,
      name: variant === null ? "the default" : `the way to ${variant}`,
    }));
  }

  /** The engine places a subject itself, in a split of three whose middle bucket is the range asked about. */
  private splitBy(subject: unknown[], input: string): Split {
    const tests = new Map<string, (context: Context) => boolean | undefined>();
    const isWithin = (value: Scalar, start: number, end: number) => {
      const range = `${start} ${end}`;
      const fractional = [...subject, ["out", start], ["in", end - start], ["out", POSITIONS - end]];
      const test = tests.get(range) ?? loadCondition(this.key, { "===": [{ fractional }, "in"] });
      tests.set(range, test);
      return test(input === "targetingKey" ? { targetingKey: value } : contextWith([[input, value]])) === true;
    };
    return {
      id: `flagd ${this.key} ${JSON.stringify(subject)}`,
      input,
      positions: POSITIONS,
      steps: STEPS_A_CALL,
      isWithin,
    };
  }

  /** Undefined for a split whose weights are not written out. */
  private shares(operation: Operation, when: Formula): Leaf[] | undefined {
    const { subject, buckets } = splitOf(operation);
    const [input] = subject.length === 0 ? ["targetingKey"] : inputsOf(subject);
    const weights = buckets.map(([, weight = 1]) =>
      Number.isInteger(weight) ? Math.max(0, weight as number) : Number.NaN,
    );
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    if (input === undefined || !(total > 0)) return undefined;
    const split = this.splitBy(subject, input);
    const within = (start: number, end: number) => this.logic.all([when, this.logic.within(split, start, end)]);
    let passed = 0;
    const leaves = buckets.flatMap(([result], position) => {
      const start = Math.round((passed * POSITIONS) / total);
      passed += weights[position] ?? 0;
      const end = Math.round((passed * POSITIONS) / total);
      if (start < end && end < POSITIONS) {
        const edge = `the ${Number(((end * 100) / POSITIONS).toFixed(2))}% edge of the split`;
        this.probes.push(
          { goal: within(end - HUNDREDTH, end - 1), name: `just before ${edge}` },
          { goal: within(end + 1, end + HUNDREDTH), name: `just past ${edge}` },
        );
      }
      return start < end ? this.leavesOf(result, within(start, end), `share ${position + 1} of the split`) : [];
    });
    const lacking = this.logic.all([when, -this.logic.isUsable(input)]);
    return [...leaves, { when: lacking, variant: null, name: `the split with no ${shortName(input)}` }];
  }
}
