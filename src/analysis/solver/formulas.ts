// A model, at one instant, as formulas for the solver.
import type { Context } from "../../engine/types.js";
import { assertDefined, getOrAdd, sameJson } from "../../support/records.js";
import {
  AN_ERROR,
  type Answer,
  type Decision,
  type FlagServes,
  type Hash,
  type InSegment,
  NO_FLAG,
  type Predicate,
  serve,
  type Test,
  type UnknownDecision,
} from "../model/model.js";
import { acceptsAnswer, inForce, isNegated, type Model, stepAt } from "../model/walk.js";
import { ALWAYS, contextWith, type Formula, type Logic, NEVER, soleInputOf } from "./logic.js";

/** One way to get an answer. Each user takes exactly one of a flag's routes. */
export interface Route {
  when: Formula;
  answer: Answer;
  /** The flag's own rule that decides, or 0 for its default. */
  ruleIndex: number;
}

export interface Fork {
  when: Formula;
  gives: Decision;
  ruleIndex?: number;
  /** The engine stops here with an error. */
  isFailure?: boolean;
}

export interface FormulaOptions {
  /**
   * What the formulas must be true of. For a `period`, which lasts until the flag's next instant, a test that changes
   * with time in between is left open. For `always` every test of the time is, and so is what other flags serve.
   */
  span?: "instant" | "period" | "always";
  /** Whether a segment or a flag keeps its name. */
  isNamed?: (leaf: InSegment | FlagServes) => boolean;
}

export class Formulas {
  private readonly known = new Map<Predicate | Model, Formula>();

  constructor(
    readonly logic: Logic,
    readonly at: number,
    private readonly options: FormulaOptions = {},
  ) {}

  holds(predicate: Predicate): Formula {
    return getOrAdd(this.known, predicate, () => {
      if (predicate.kind === "not") return -this.holds(predicate.part);
      if (predicate.kind === "test") return this.test(predicate);
      if ("parts" in predicate) return this.logic[predicate.kind](predicate.parts.map((part) => this.holds(part)));
      if (!isNegated(predicate)) return this.link(predicate);
      const operator = predicate.kind === "flag" ? "FlagServes" : "InSegment";
      return -this.link({ ...predicate, like: { ...predicate.like, operator } });
    });
  }

  private link(leaf: InSegment | FlagServes): Formula {
    const meaning =
      leaf.kind === "flag" ? this.flagServes(leaf) : this.logic.any(leaf.segments.map((each) => this.isIn(each)));
    const { input, values } = leaf.like;
    return this.options.isNamed?.(leaf)
      ? this.logic.named(JSON.stringify([input, values, leaf.kind === "flag" && leaf.own?.id]), leaf, meaning)
      : meaning;
  }

  isIn(segment: Model): Formula {
    return getOrAdd(this.known, segment, () => this.logic.any(segment.rules.map(({ when }) => this.holds(when))));
  }

  private flagServes(leaf: FlagServes): Formula {
    if (this.options.span !== "always") return this.serves(leaf.flag, (answer) => acceptsAnswer(leaf, answer));
    const each = (leaf.own ? [leaf.own.id] : leaf.like.values).map((value) => {
      const id = JSON.stringify(["serves", leaf.flag.key, value]);
      return this.test({
        kind: "test",
        id,
        inputs: [],
        readsOthers: true,
        holds: () => false,
        look: () => ({ values: [] }),
      });
    });
    return this.logic.any(each);
  }

  private test(test: Test): Formula {
    const { within } = test;
    if (within) return this.logic.any(within.ranges.map(([start, end]) => this.within(within.by, start, end)));
    const { span = "instant" } = this.options;
    const holds = (context: Context) => test.holds(context, this.at);
    const isTimed = test.readsTime && (span === "always" || (span === "period" && test.readsTime === "gradually"));
    const isOpen = isTimed || test.unknown;
    if (!isOpen && test.inputs.length === 0 && !test.readsOthers) return holds(contextWith([])) ? ALWAYS : NEVER;
    const atom = { test, input: isOpen ? undefined : soleInputOf(test), holds };
    return test.readsTime
      ? this.logic.test(`${test.id} at ${this.at}`, { ...atom, at: this.at })
      : this.logic.test(test.id, atom);
  }

  /** Those whom a hash places from `start` up to but not including `end`. */
  within(hash: Hash, start: number, end: number): Formula {
    return this.logic.all([this.holds(hash.usable), -this.logic.below(hash, start), this.logic.below(hash, end)]);
  }

  private unknownForks(decision: UnknownDecision): Fork[] {
    const known = (this.options.span ?? "instant") === "instant" && decision.at?.(this.at);
    if (known) return [{ when: ALWAYS, gives: known }];
    return decision.answers.map((answer, position) => {
      const test: Test = {
        ...decision,
        kind: "test",
        id: `${decision.id} gives ${JSON.stringify(answer.value)}`,
        choice: decision.readsTime ? `${decision.id} at ${this.at}` : decision.id,
        text: `${decision.text} gives ${answer.label}`,
        holds: (context, at) => sameJson(decision.answer(context, at).value, answer.value),
        look: () => ({ values: [] }),
      };
      return { when: position === decision.answers.length - 1 ? ALWAYS : this.test(test), gives: serve(answer) };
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
        : decision.rules.flatMap(({ when, gives, failsWhen }, position): Fork[] => {
            const fork = { when: this.holds(when), gives, ruleIndex: position + 1 };
            return failsWhen
              ? [{ ...fork, when: this.holds(failsWhen), gives: serve(AN_ERROR), isFailure: true }, fork]
              : [fork];
          });
    return [...forks, { when: ALWAYS, gives: decision.otherwise }];
  }

  /** The same forks, each with exactly those of `reached` who take it. */
  takenForks(decision: Exclude<Decision, { kind: "serve" }>, reached: Formula): Fork[] {
    let left = reached;
    return this.forks(decision).flatMap((fork) => {
      const when = this.logic.all([left, fork.when]);
      left = this.logic.all([left, -fork.when]);
      return when === NEVER ? [] : { ...fork, when };
    });
  }

  private routesFrom(decision: Decision, reached: Formula, ruleIndex?: number): Route[] {
    if (decision.kind === "serve") return [{ when: reached, answer: decision.answer, ruleIndex: ruleIndex ?? 0 }];
    return this.takenForks(decision, reached).flatMap((fork) =>
      this.routesFrom(fork.gives, fork.when, ruleIndex ?? fork.ruleIndex ?? 0),
    );
  }

  routes(model: Model): Route[] {
    return this.routesFrom(inForce(model), ALWAYS);
  }

  /** Whoever gets a wanted answer from a flag. */
  serves(model: Model, isWanted: (answer: Answer) => boolean): Formula {
    const from = (decision: Decision): Formula => {
      if (decision.kind === "serve") return isWanted(decision.answer) ? ALWAYS : NEVER;
      return this.forks(decision).reduceRight(
        (rest, { when, gives }) => this.logic.choice(when, from(gives), rest),
        NEVER,
      );
    };
    return from(inForce(model));
  }
}

/** A file that lacks the flag has one route, to the caller's fallback. */
export const routesOf = (formulas: Formulas, flag: { model: Model } | undefined): Route[] =>
  flag ? formulas.routes(flag.model) : [{ when: ALWAYS, answer: NO_FLAG, ruleIndex: 0 }];
