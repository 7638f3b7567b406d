// Whether one user's answer hangs on something that a file does not hold, such as a big segment or a random pick.
import type { Context } from "../../engine/types.js";
import { memoize } from "../../support/memoize.js";
import { assertDefined, getOrAdd, sameJson } from "../../support/records.js";
import { AN_ERROR, type Answer, type Decision, type Predicate, type Reader, type Unknown } from "../model/model.js";
import { acceptsAnswer, inForce, isNegated, type Model, readersOf, stepAt } from "../model/walk.js";

export type Truth = boolean | Unknown;

/** Each cause in a model, or in what it names. */
export const unknownsIn = memoize((model: Model): Unknown[] => [
  ...new Map(readersOf(model).flatMap(({ unknown }) => (unknown ? [[unknown.cause, unknown] as const] : []))).values(),
]);

/** Every answer that the user might get. With more than one, `unknown` is the first cause met. */
interface Possible {
  answers: Answer[];
  unknown?: Unknown | undefined;
}

const not = (truth: Truth) => (typeof truth === "boolean" ? !truth : truth);

/** One user at one instant, in three-valued logic. Each unknown may come out either way, whatever the others do. */
export class Uncertainty {
  private readonly known = new Map<Model, Possible>();

  constructor(
    private readonly context: Context,
    private readonly at: number,
  ) {}

  private unknownOf = (reader: Reader) => reader.unknown ?? reader.unknownFor?.(this.context);

  private any<Part>(parts: readonly Part[], truthOf: (part: Part) => Truth): Truth {
    let result: Truth = false;
    for (const part of parts) {
      const truth = truthOf(part);
      if (truth === true) return true;
      result ||= truth;
    }
    return result;
  }

  truthOf(predicate: Predicate): Truth {
    switch (predicate.kind) {
      case "any":
        return this.any(predicate.parts, (part) => this.truthOf(part));
      case "all":
        return not(this.any(predicate.parts, (part) => not(this.truthOf(part))));
      case "not":
        return not(this.truthOf(predicate.part));
      case "test":
        return this.unknownOf(predicate) ?? predicate.holds(this.context, this.at);
      case "segment": {
        const isIn = this.any(
          predicate.segments.flatMap(({ rules }) => rules),
          ({ when }) => this.truthOf(when),
        );
        return isNegated(predicate) ? not(isIn) : isIn;
      }
      case "flag": {
        const { answers, unknown } = this.possibleIn(predicate.flag);
        const verdicts = new Set(answers.map((answer) => acceptsAnswer(predicate, answer)));
        return verdicts.size > 1 ? assertDefined(unknown) : verdicts.has(true);
      }
    }
  }

  private possibleIn(model: Model): Possible {
    return getOrAdd(this.known, model, () => this.possibleFrom(inForce(model)));
  }

  private possibleFrom(decision: Decision): Possible {
    const { context, at } = this;
    if (decision.kind === "serve") return { answers: [decision.answer] };
    if (decision.kind === "schedule")
      return this.possibleFrom(assertDefined(decision.steps[stepAt(decision, at)]).gives);
    if (decision.kind === "unknown")
      return {
        answers: decision.unknown ? [...decision.answers] : [decision.answer(context, at)],
        unknown: decision.unknown,
      };
    const forks: [truth: () => Truth, gives: Decision][] =
      decision.kind === "rules"
        ? decision.rules.flatMap(({ when, gives, failsWhen }): typeof forks => [
            [() => failsWhen !== undefined && this.truthOf(failsWhen), { kind: "serve", answer: AN_ERROR }],
            [() => this.truthOf(when), gives],
          ])
        : decision.shares.map(({ end, gives }) => [
            () =>
              this.unknownOf(decision.by) ?? (this.truthOf(decision.by.usable) && decision.by.isBelow(context, end)),
            gives,
          ]);
    const found: Possible = { answers: [] };
    for (const [truthOf, gives] of [...forks, [() => true, decision.otherwise] as const]) {
      const truth = truthOf();
      if (truth === false) continue;
      const { answers, unknown } = this.possibleFrom(gives);
      found.answers.push(...answers);
      found.unknown ??= truth === true ? unknown : truth;
      if (truth === true) break;
    }
    return found;
  }

  /** Why the flag's value cannot be known for this user, if it cannot. */
  about(model: Model): Unknown | undefined {
    const { answers, unknown } = this.possibleIn(model);
    return answers.every(({ value }) => sameJson(value, answers[0]?.value)) ? undefined : unknown;
  }
}
