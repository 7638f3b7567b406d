// A model, at one instant, as formulas for the solver.

import type { Context } from "../../engine/types.js";
import type { Scalar } from "../../support/json.js";
import { assertDefined, getOrAdd, isScalar, sameJson } from "../../support/records.js";
import { TARGETING_KEY } from "../audience/population.js";
import {
  AN_ERROR,
  type Answer,
  type Decision,
  type Hash,
  type Predicate,
  type Test,
  type UnknownDecision,
} from "../model/model.js";
import { acceptsAnswer, inForce, isNegated, type Model, stepAt } from "../model/walk.js";
import { ALWAYS, type Formula, type Logic, NEVER } from "./logic.js";

/** One way to get an answer. Each user takes exactly one of a flag's routes. */
export interface Route {
  when: Formula;
  answer: Answer;
  /** The flag's own rule that decides, or 0 for its default. */
  ruleIndex: number;
}

const MOST_COMBINATIONS = 300;
const COMMON_VALUES = [true, false, "same", "other", 1, 0, 2, 3, 4, 5, 6, 7, 8, 9, 100];

/** A user with just these inputs. */
function contextWith(entries: readonly (readonly [input: string, value: unknown])[]): Context {
  const context: Record<string, unknown> = { __proto__: null, key: "example" };
  for (const [input, value] of entries) context[input === TARGETING_KEY ? "key" : input] = value;
  context[TARGETING_KEY] = context.key;
  return context;
}

function valuesNear(literals: readonly unknown[] = []): Scalar[] {
  const written = literals.filter(isScalar).slice(0, 30);
  const near = written.flatMap((value) => (typeof value === "number" ? [value - 1, value + 1] : []));
  return [...new Set([...written, ...near, ...COMMON_VALUES])];
}

export class Formulas {
  private readonly known = new Map<Predicate | Model, Formula>();

  constructor(
    readonly logic: Logic,
    readonly at: number,
  ) {}

  holds(predicate: Predicate): Formula {
    const { logic } = this;
    return getOrAdd(this.known, predicate, () => {
      switch (predicate.kind) {
        case "all":
        case "any":
          return logic[predicate.kind](predicate.parts.map((part) => this.holds(part)));
        case "not":
          return -this.holds(predicate.part);
        case "test":
          return this.test(predicate);
        case "flag":
          return this.serves(predicate.flag, (answer) => acceptsAnswer(predicate, answer));
        case "segment": {
          const memberships = predicate.segments.map((segment) =>
            getOrAdd(this.known, segment, () => logic.any(segment.rules.map(({ when }) => this.holds(when)))),
          );
          return isNegated(predicate) ? -logic.any(memberships) : logic.any(memberships);
        }
      }
    });
  }

  private test(test: Omit<Test, "kind" | "look">): Formula {
    const { inputs, like, literals } = test;
    const [input] = inputs;
    if (input === undefined) return test.holds(contextWith([]), this.at) ? ALWAYS : NEVER;
    if (inputs.length > 1) return this.combinations(test);
    const suggested = literals ? valuesNear(literals) : [];
    return this.logic.test(test.readsTime ? `${test.id} at ${this.at}` : test.id, {
      like: like ?? { input, operator: "Exists", values: [true] },
      accepts: (value) => test.holds(contextWith([[input, value]]), this.at),
      suggestions: [...suggested, ...suggested.map((value) => [value])],
    });
  }

  /** The solver tests one input at a time, so a test of several stands as a few combinations that pass it. */
  private combinations({ inputs, literals, holds }: Omit<Test, "kind" | "look">): Formula {
    const pool = valuesNear(literals).slice(0, Math.max(2, Math.floor(MOST_COMBINATIONS ** (1 / inputs.length))));
    const total = Math.min(MOST_COMBINATIONS, pool.length ** inputs.length);
    const passing: Formula[] = [];
    for (let count = 0; count < total && passing.length < 3; count++) {
      const picks = inputs.map(
        (input, place) => [input, pool[Math.floor(count / pool.length ** place) % pool.length] as Scalar] as const,
      );
      if (holds(contextWith(picks), this.at))
        passing.push(this.logic.all(picks.map(([input, value]) => this.logic.is(input, value))));
    }
    return this.logic.any(passing);
  }

  /** Those whom a hash places from `start` up to but not including `end`. */
  within(hash: Hash, start: number, end: number): Formula {
    const [input = "key"] = hash.inputs;
    const isBelow = (value: unknown, edge: number) => hash.isBelow(contextWith([[input, value]]), edge);
    return this.logic.all([this.holds(hash.usable), this.logic.within({ id: hash.id, input, isBelow }, start, end)]);
  }

  private unknownForks(decision: UnknownDecision): Fork[] {
    return decision.answers.map((answer, position) => {
      const holds = (context: Context, at: number) => sameJson(decision.answer(context, at).value, answer.value);
      const isLast = position === decision.answers.length - 1;
      const when = isLast
        ? ALWAYS
        : this.test({ ...decision, id: `${decision.id} gives ${JSON.stringify(answer.value)}`, holds });
      return { when, gives: { kind: "serve", answer } };
    });
  }

  /** Any decision but an answer, as a list in which the first fork that holds is taken. The last always holds. */
  forks(decision: Exclude<Decision, { kind: "serve" }>): Fork[] {
    if (decision.kind === "unknown") return this.unknownForks(decision);
    if (decision.kind === "schedule")
      return [{ when: ALWAYS, gives: assertDefined(decision.steps[stepAt(decision, this.at)]).gives }];
    const forks =
      decision.kind === "split"
        ? decision.shares.map(({ end, gives }) => ({ when: this.within(decision.by, 0, end), gives }))
        : decision.rules.flatMap(({ when, gives, failsWhen }, position): Fork[] => [
            ...(failsWhen ? [{ when: this.holds(failsWhen), gives: FAILURE, ruleIndex: position + 1 }] : []),
            { when: this.holds(when), gives, ruleIndex: position + 1 },
          ]);
    return [...forks, { when: ALWAYS, gives: decision.otherwise }];
  }

  private routesFrom(decision: Decision, reached: Formula, ruleIndex?: number): Route[] {
    if (reached === NEVER) return [];
    if (decision.kind === "serve") return [{ when: reached, answer: decision.answer, ruleIndex: ruleIndex ?? 0 }];
    let left = reached;
    return this.forks(decision).flatMap((fork) => {
      const taken = this.logic.all([left, fork.when]);
      left = this.logic.all([left, -fork.when]);
      return this.routesFrom(fork.gives, taken, ruleIndex ?? fork.ruleIndex ?? 0);
    });
  }

  routes(model: Model): Route[] {
    return this.routesFrom(inForce(model), ALWAYS);
  }

  /** Whoever gets a wanted answer from a flag. */
  serves(model: Model, isWanted: (answer: Answer) => boolean): Formula {
    const from = (decision: Decision): Formula =>
      decision.kind === "serve"
        ? isWanted(decision.answer)
          ? ALWAYS
          : NEVER
        : this.forks(decision).reduceRight(
            (rest, { when, gives }) => this.logic.choice(when, from(gives), rest),
            NEVER,
          );
    return from(inForce(model));
  }
}

interface Fork {
  when: Formula;
  gives: Decision;
  ruleIndex?: number;
}

const FAILURE: Decision = { kind: "serve", answer: AN_ERROR };
