// A condition as the pieces of a sentence, for macros/conditions.njk.
import { operatorPhrase, variantLabel, wantedLabel } from "../../analysis/words/sentences.js";
import { namesFlag, namesSegments } from "../../engine/parts.js";
import type { Condition, Config, Feature } from "../../engine/types.js";
import { own, sameJson } from "../../support/records.js";
import { shorten } from "../../support/words.js";
import { urls } from "../urls.js";

const MOST_VALUES = 8;

const variantNameOf = (feature: Feature | undefined, variant: unknown) =>
  feature?.variantNames?.find((_, at) => sameJson(feature.variants[at], variant));

/** With a config, another flag's variants go by their names. With an environment, its link leads there. */
export function conditionModelIn(condition: Condition, config?: Config, environmentKey?: string) {
  const { input, operator } = condition;
  const values = operator === "Exists" ? [] : condition.values.slice(0, MOST_VALUES);
  const parent = config && own(config.features, input);
  const servedLabel = (variant: unknown) => variantLabel({ variant, variantName: variantNameOf(parent, variant) });
  return {
    input: shorten(input, 100),
    inputHref: namesFlag(condition) && urls.flag(input, environmentKey),
    phrase: operatorPhrase(condition),
    values: values.map(namesFlag(condition) ? servedLabel : wantedLabel),
    segmentHrefs: namesSegments(condition) && values.map((key) => urls.segment(String(key))),
    more: Math.max(0, condition.values.length - MOST_VALUES),
  };
}

export const conditionModel = (condition: Condition) => conditionModelIn(condition);
