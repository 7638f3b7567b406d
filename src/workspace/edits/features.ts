import { environmentName, valueLabel } from "../../analysis/sentences.js";
import { mapSteps, stepsOf } from "../../engine/parts.js";
import type { Config, Feature, PlainResolution, Resolution, Targeting, Variant } from "../../engine/types.js";
import { mapRecord, own, withEntry, withoutEntry } from "../../support/records.js";
import { listWords } from "../../support/words.js";
import { EditRefused } from "../errors.js";
import { changeFeature, type Edit, featureIn, requireNewKey, startingTargeting } from "./edit.js";

export type FeatureDraft = Omit<Feature, "targeting"> & { targeting?: Record<string, Targeting> };

/** Adds or replaces a flag. An environment it has no targeting for starts at its default variant. */
export function putFeature(key: string, draft: FeatureDraft): Edit<Config> {
  return (config) => {
    const targeting = mapRecord(
      config.environments,
      (_, environmentKey) => own(draft.targeting ?? {}, environmentKey) ?? startingTargeting(draft.defaultSelection),
    );
    return { ...config, features: withEntry(config.features, key, { ...draft, targeting }) };
  };
}

export function createFeature(key: string, draft: FeatureDraft): Edit<Config> {
  return (config) => {
    requireNewKey(config.features, key, "a flag");
    return putFeature(key, draft)(config);
  };
}

/** Copies the description, the variants and every environment's targeting. */
export function duplicateFeature(fromKey: string, key: string): Edit<Config> {
  return (config) => createFeature(key, featureIn(config, fromKey))(config);
}

/** Each environment keeps its default. */
export function clearRulesEverywhere(key: string): Edit<Config> {
  return changeFeature(key, (feature) => ({
    ...feature,
    targeting: mapRecord(feature.targeting, (targeting) => ({ ...targeting, rules: [] })),
  }));
}

export function deleteFeature(key: string): Edit<Config> {
  return (config) => {
    featureIn(config, key);
    return { ...config, features: withoutEntry(config.features, key) };
  };
}

/** Where a variant is served, in words. */
export function placesServing(config: Config, feature: Feature, variantIndex: number): string[] {
  const serves = (resolution: Resolution) =>
    stepsOf(resolution).some((step) =>
      step.type === "selection"
        ? step.selection === variantIndex
        : step.type === "distribution" && Boolean(step.distribution[variantIndex - 1]),
    );
  return Object.entries(feature.targeting).flatMap(([environmentKey, { resolution, rules }]) => {
    const name = environmentName(config, environmentKey);
    return [
      ...rules.flatMap((rule, position) => (serves(rule.resolution) ? [`rule ${position + 1} in ${name}`] : [])),
      ...(serves(resolution) ? [`the default in ${name}`] : []),
    ];
  });
}

export interface FeatureDetails {
  description: string;
  /** `was` is the variant's position today, or 0 for a new one. */
  variants: { was: number; value: Variant }[];
  /** A position in the new list. */
  defaultSelection: number;
}

/** Selections and weights follow their variants to their new positions. */
export function editFeature(key: string, { description, variants, defaultSelection }: FeatureDetails): Edit<Config> {
  return changeFeature(key, (feature, config) => {
    const newIndexOf = (was: number) => variants.findIndex((variant) => variant.was === was) + 1;
    for (const [position, value] of feature.variants.entries()) {
      const uses = newIndexOf(position + 1) === 0 ? placesServing(config, feature, position + 1) : [];
      if (uses.length === 0) continue;
      const where = listWords(uses, "and", 8);
      throw new EditRefused(
        `${valueLabel(value)} cannot be removed: it is used by ${where}. Change that first.`,
        "variants",
      );
    }
    const follow = (resolution: PlainResolution): PlainResolution => {
      if (resolution.type === "variant") return resolution;
      if (resolution.type === "selection") return { ...resolution, selection: newIndexOf(resolution.selection) };
      return { ...resolution, distribution: variants.map(({ was }) => resolution.distribution[was - 1] ?? 0) };
    };
    const targeting = mapRecord(feature.targeting, (entry) => ({
      ...entry,
      resolution: mapSteps(entry.resolution, follow),
      rules: entry.rules.map((rule) => ({ ...rule, resolution: mapSteps(rule.resolution, follow) })),
    }));
    return { ...feature, description, variants: variants.map(({ value }) => value), defaultSelection, targeting };
  });
}
