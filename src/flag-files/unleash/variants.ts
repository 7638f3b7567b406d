// What an Unleash feature can answer, and how it picks one of its variants.
import {
  type Decision,
  type Hash,
  type Predicate,
  serve,
  type Unknown,
  type VariantModel,
} from "../../analysis/model/model.js";
import { valueLabel } from "../../analysis/words/sentences.js";
import { assertDefined, sameJson } from "../../support/records.js";
import { listWords, shorten } from "../../support/words.js";
import { any, sharesUpTo, unknownAnswer, variantModel } from "../kit/parts.js";
import type { Feature, Variant } from "./schema.js";

export const [DISABLED, ENABLED] = [false, true].map((value, position) => variantModel(value, position)) as [
  VariantModel,
  VariantModel,
];
const valueOfVariant = ({ name, payload }: { name: string; payload?: object | undefined }) =>
  payload ? { name, payload } : name;
export const random = (cause: string): Unknown => ({ word: "random", cause });

export function answersOf({ variants, strategies }: Feature): VariantModel[] {
  const distinct = new Map(
    [...strategies.flatMap((each) => each.variants), ...variants].map((each) => [
      JSON.stringify(valueOfVariant(each)),
      each,
    ]),
  );
  const named = [...distinct.values()].map((variant, position) => {
    const label = valueLabel(variant.name) + (variant.payload ? ` with ${valueLabel(variant.payload.value)}` : "");
    return { ...variantModel(valueOfVariant(variant), position + 2, variant.name), label };
  });
  return [DISABLED, ENABLED, ...named];
}

export const answerFor = (variant: Parameters<typeof valueOfVariant>[0], answers: readonly VariantModel[]) =>
  assertDefined(answers.find(({ value }) => sameJson(value, valueOfVariant(variant))));

export interface Picking {
  flag: string;
  stickiness: string;
  answers: VariantModel[];
  hashOver(totalWeight: number): Hash;
  isAmong(field: string, values: string[]): Predicate;
}

/** Undefined where the variants have no weight. */
export function pickAmong(
  variants: Variant[],
  { flag, stickiness, answers, hashOver, isAmong }: Picking,
): Decision | undefined {
  const total = variants.reduce((sum, { weight }) => sum + weight, 0);
  if (total === 0) return undefined;
  const answerOf = (variant: Variant) => answerFor(variant, answers);
  let sum = 0;
  const weighted = variants.filter(({ weight }) => weight > 0);
  const shares = sharesUpTo(
    weighted.map((variant) => {
      sum += variant.weight;
      return { end: sum / total, gives: serve(answerOf(variant)) };
    }),
  );
  const unknown = random(
    stickiness === "random"
      ? "the variants’ stickiness is random"
      : `the context has no ${shorten(stickiness)} for the variants to stick to`,
  );
  const drawn: Decision = {
    kind: "unknown",
    id: JSON.stringify([flag, weighted.map((each) => [valueOfVariant(each), each.weight / total])]),
    text: `a random pick of ${listWords(
      weighted.map((each) => `${Math.round((each.weight / total) * 100)}% ${valueLabel(each.name)}`),
      "and",
      5,
    )}`,
    inputs: [],
    readsOthers: true,
    literals: [],
    unknown,
    answers: [...new Set(weighted.map(answerOf))],
    answer: () => unknownAnswer(unknown),
  };
  const hashed: Decision =
    stickiness === "random" ? drawn : { kind: "split", by: hashOver(total), shares, otherwise: drawn };
  const otherwise = shares.length === 1 ? assertDefined(shares[0]).gives : hashed;
  const rules = variants
    .filter(({ overrides }) => overrides.length > 0)
    .map((variant) => ({
      name: `the override for ${shorten(variant.name)}`,
      when: any(...variant.overrides.map(({ contextName, values }) => isAmong(contextName, values))),
      gives: serve(answerOf(variant)),
    }));
  return rules.length > 0 ? { kind: "rules", rules, otherwise } : otherwise;
}
