// A condition as the pieces of a sentence, for macros/conditions.njk.
import { operatorPhrase, wantedLabel } from "../../analysis/sentences.js";
import type { Condition } from "../../engine/types.js";
import { shorten } from "../../support/words.js";

const MOST_VALUES = 8;

export function conditionModel(condition: Condition) {
  return {
    input: shorten(condition.input, 100),
    phrase: operatorPhrase(condition),
    values: condition.values.slice(0, MOST_VALUES).map(wantedLabel),
    more: Math.max(0, condition.values.length - MOST_VALUES),
  };
}
