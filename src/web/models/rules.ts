// Rules and resolutions as the pieces of a sentence.
import type { Flag } from "../../analysis/flags.js";
import { conditionsOf, resolutionAt } from "../../engine/parts.js";
import type { Resolution, Rule, Variant } from "../../engine/types.js";
import { assertDefined, sameJson } from "../../support/records.js";
import { shorten } from "../../support/words.js";
import { conditionModel } from "./conditions.js";
import { swatchOf } from "./swatch.js";
import { type Peers, peersOf } from "./variant-labels.js";

const MOST_VALUES = 8;

export function variantSwatches(variants: readonly Variant[], peers: Peers = variants) {
  return variants.map((variant, position) => swatchOf({ variant, variantIndex: position + 1 }, peers));
}

/** Makes the models for one flag, whose variants are labelled once. */
export class RuleModels {
  readonly swatches;

  constructor(
    private readonly variants: readonly Variant[],
    private readonly peers: Peers = variants,
  ) {
    this.swatches = variantSwatches(variants, peers);
  }

  resolution(timed: Resolution) {
    const resolution = resolutionAt(timed, Date.now());
    if (resolution.type === "selection") return { swatch: assertDefined(this.swatches[resolution.selection - 1]) };
    if (resolution.type === "variant") {
      const listed = this.variants.findIndex((variant) => sameJson(variant, resolution.variant));
      return { swatch: swatchOf({ variant: resolution.variant, variantIndex: listed + 1 }, this.peers) };
    }
    const shares = resolution.distribution.flatMap((weight, position) =>
      weight > 0 ? [{ weight, swatch: this.swatches[position] }] : [],
    );
    return {
      swatch: undefined,
      shares: shares.slice(0, MOST_VALUES),
      more: Math.max(0, shares.length - MOST_VALUES),
      by: resolution.by && shorten(resolution.by, 100),
    };
  }

  rule(rule: Rule) {
    return {
      conditions: conditionsOf(rule).map(conditionModel),
      description: shorten(rule.description ?? "", 300),
      resolution: this.resolution(rule.resolution),
    };
  }
}

/** One environment's rules and default, for the `ruleList` macro. */
export function ruleListModel({ feature, targeting }: Flag) {
  const models = new RuleModels(feature.variants, peersOf(feature));
  return {
    rulesEnabled: targeting.rulesEnabled,
    rules: targeting.rules.map((rule) => models.rule(rule)),
    byDefault: { resolution: models.resolution(targeting.resolution) },
  };
}
