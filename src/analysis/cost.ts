// One evaluation cannot be paused, and the limits allow one that takes minutes: thousands of patterns against a 64 KB
// input. So its cost is estimated first, in steps of about 10 ns, and refused when it would hold up a shared server.
import { conditionsOf, Input } from "../engine/conditions.js";
import type { LinkedFlag } from "../engine/link.js";
import { OPERATORS } from "../engine/operators.js";
import { stepsToSearch } from "../engine/text-tests.js";
import type { Condition, Context, Rule } from "../engine/types.js";
import { patternSize } from "../format/patterns.js";
import { type InputSize, inputOf, type Population } from "./population.js";

const MOST_STEPS = 3_000_000;

export class TooMuchWork extends Error {
  override readonly name = "TooMuchWork";

  constructor(
    message: string,
    readonly featureKey?: string,
  ) {
    super(message);
  }
}

export function sizeOf(value: unknown): InputSize {
  const items: unknown[] = Array.isArray(value) ? value : [value];
  let characters = 0;
  for (const item of items) characters += typeof item === "string" ? item.length : 8;
  return { items: items.length, characters };
}

/** Steps per item and per character of the input. */
function weightOf({ operator: name, values }: Condition): InputSize {
  const operator = OPERATORS[name];
  if (operator.kind === "range") return { items: 100, characters: 1 };
  if (operator.kind === "pattern") {
    const size = values.reduce<number>((sum, value) => sum + patternSize(String(value)), 0);
    return { items: size + 50 * values.length, characters: size };
  }
  const { perText, perCharacter } = stepsToSearch(operator.match, values);
  return { items: 10 + perText, characters: 1 + perCharacter };
}

/** The most steps that testing one user's input can take. */
export function stepsToTest(condition: Condition, size: InputSize | undefined, weight = weightOf(condition)): number {
  return 5 + (size ? size.items * weight.items + size.characters * weight.characters : 0);
}

/** What it costs to try some rules on one user. */
export class EvaluationCost {
  private readonly conditions: { condition: Condition; input: Input; weight: InputSize }[];

  constructor(
    private readonly featureKey: string,
    rules: readonly Rule[],
  ) {
    this.conditions = rules
      .flatMap(conditionsOf)
      .map((condition) => ({ condition, input: new Input(condition.input), weight: weightOf(condition) }));
  }

  /** The most steps that one of these users can take. Throws TooMuchWork. */
  validateForPopulation(population: Population): number {
    return this.validate((input) => inputOf(population, input.name)?.size);
  }

  validateForContext(context: Context): void {
    this.validate((input) => sizeOf(input.read(context)));
  }

  private validate(sizeOfInput: (input: Input) => InputSize | undefined): number {
    let steps = 20;
    for (const { condition, input, weight } of this.conditions) {
      steps += stepsToTest(condition, sizeOfInput(input), weight);
      if (steps > MOST_STEPS) {
        const cause = `The rules of ${this.featureKey} are over the limit on work for one evaluation.`;
        throw new TooMuchWork(`${cause} Use fewer patterns and values, or shorter inputs.`, this.featureKey);
      }
    }
    return steps;
  }
}

const costs = new WeakMap<LinkedFlag, EvaluationCost>();

/** Rules that are switched off cost nothing, so a roll-back always makes a flag answer again. */
export function costOf(flag: LinkedFlag): EvaluationCost {
  let cost = costs.get(flag);
  if (!cost) {
    cost = new EvaluationCost(flag.key, flag.targeting.rulesEnabled ? flag.targeting.rules : []);
    costs.set(flag, cost);
  }
  return cost;
}

/** How many users to take between pauses, which come about a millisecond apart. */
export const usersPerPause = (stepsEach: number) => Math.ceil(100_000 / stepsEach);
