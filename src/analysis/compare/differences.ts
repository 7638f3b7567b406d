import type { Variant } from "../../engine/types.js";
import { assertDefined, sameJson } from "../../support/records.js";
import type { Work } from "../../support/work.js";
import { assign } from "../audience/assignment.js";
import type { Population } from "../audience/population.js";
import type { Flag } from "../config/flags.js";

/** The positions of the users who get different values from two flags, such as one flag in two environments. */
export function* whoDiffers(one: Flag, other: Flag, population: Population): Work<number[]> {
  const values: Variant[] = [];
  const numbersByVariant = new Map<Variant, number>();
  // Equal values get one number, so that a large value is not compared again for every user.
  function* numbered(flag: Flag) {
    const { outcomes, picks } = yield* assign(flag, population);
    const numbers: number[] = [];
    for (const { variant } of outcomes) {
      const known = numbersByVariant.get(variant) ?? values.findIndex((value) => sameJson(value, variant));
      const number = known < 0 ? values.push(variant) - 1 : known;
      numbersByVariant.set(variant, number);
      numbers.push(number);
      yield;
    }
    return (position: number) => numbers[assertDefined(picks[position])];
  }
  const [first, second] = [yield* numbered(one), yield* numbered(other)];
  return [...population.users.keys()].filter((position) => first(position) !== second(position));
}
