import { labelsApart } from "../../analysis/labels.js";
import { valueLabel } from "../../analysis/sentences.js";
import { resolutionsOf, stepsOf } from "../../engine/parts.js";
import type { Feature, Outcome, Variant } from "../../engine/types.js";

const LABEL_ROOM = 60;
const BRIEF_ROOM = 18;

/** The values that a label must be told from: a flag's variants in order, then any overrides. */
export type Peers = readonly Variant[];

const peersByFeature = new WeakMap<Feature, Peers>();

/** Covers every environment, so that a value has one label wherever it is shown. */
export function peersOf(feature: Feature): Peers {
  let peers = peersByFeature.get(feature);
  if (!peers) {
    const overrides = Object.values(feature.targeting)
      .flatMap(resolutionsOf)
      .flatMap(stepsOf)
      .flatMap((resolution) => (resolution.type === "variant" ? [resolution.variant] : []));
    peers = [...feature.variants, ...overrides];
    peersByFeature.set(feature, peers);
  }
  return peers;
}

function labelPeers(peers: Peers) {
  const texts = peers.map((variant) => JSON.stringify(variant));
  const distinct = new Map(texts.map((text, position) => [text, peers[position]]));
  const values = [...distinct.values()];
  const usual = values.map(valueLabel);
  const labels = new Set(usual).size === usual.length ? usual : labelsApart(values, LABEL_ROOM);
  const briefs = labelsApart(values, BRIEF_ROOM);
  const byText = new Map(
    [...distinct.keys()].map((text, position) => [text, { label: labels[position], brief: briefs[position] }]),
  );
  // By identity, since a value can be a megabyte and be shown a thousand times.
  const byValue = new Map(texts.map((text, position) => [peers[position], byText.get(text)]));
  return (variant: Variant) => byValue.get(variant) ?? byText.get(JSON.stringify(variant));
}

const labellers = new WeakMap<Peers, ReturnType<typeof labelPeers>>();

/** A variant's label for a sentence, and its brief one for a table. */
export function labelsAmong(peers: Peers, { variant, variantIndex }: Pick<Outcome, "variant" | "variantIndex">) {
  const labeller = labellers.get(peers) ?? labelPeers(peers);
  labellers.set(peers, labeller);
  const { label = valueLabel(variant), brief = label } = labeller(peers[variantIndex - 1] ?? variant) ?? {};
  return { label, brief };
}
