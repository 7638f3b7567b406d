// One evaluation cannot be paused, and the limits allow one that takes minutes: thousands of patterns against a 64 KB
// input. So its cost is estimated first, in steps of about 10 ns, and refused when it would hold up a shared server.
import { conditionsOf, Input } from "../engine/conditions.js";
import { OPERATORS } from "../engine/operators.js";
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
  const scans = operator.match === "whole" ? 0 : values.length;
  return { items: 10 + scans, characters: 1 + scans / 2 };
}

export class Effort {
  private readonly weights: { input: Input; weight: InputSize }[];

  constructor(
    private readonly featureKey: string,
    rules: readonly Rule[],
  ) {
    this.weights = rules
      .flatMap(conditionsOf)
      .map((condition) => ({ input: new Input(condition.input), weight: weightOf(condition) }));
  }

  /** The most steps that one of these users can take. Throws TooMuchWork. */
  requireFor(population: Population): number {
    return this.require((input) => inputOf(population, input.name)?.size);
  }

  requireForContext(context: Context): number {
    return this.require((input) => sizeOf(input.read(context)));
  }

  private require(sizeOfInput: (input: Input) => InputSize | undefined): number {
    let steps = 20;
    for (const { input, weight } of this.weights) {
      const size = sizeOfInput(input);
      steps += 5 + (size ? size.items * weight.items + size.characters * weight.characters : 0);
      if (steps > MOST_STEPS) {
        const cause = `The rules of ${this.featureKey} are over the limit on work for one evaluation.`;
        throw new TooMuchWork(`${cause} Use fewer patterns and values, or shorter inputs.`, this.featureKey);
      }
    }
    return steps;
  }
}
