import type { Feature, Resolution } from "../../../engine/types.js";
import type { Issue } from "../../../format/errors.js";
import { quote } from "../../../support/words.js";
import { fingerprints, positionsNow } from "../../forms/fingerprint.js";
import { type FieldError, type Form, FormErrors } from "../../forms/form.js";
import { variantReader, variantToText } from "../../forms/variant-text.js";

export interface ResolutionValues {
  /** A variant's position, "distribution" or "variant". */
  serve: string;
  weights: string[];
  by: string;
  override: string;
  seenVariants: string;
}

export function resolutionValues(resolution: Resolution, feature: Feature): ResolutionValues {
  const whole = resolution.type === "selection" ? resolution.selection : feature.defaultSelection;
  const weights =
    resolution.type === "distribution"
      ? resolution.distribution
      : feature.variants.map((_, position) => (position + 1 === whole ? 100 : 0));
  return {
    serve: resolution.type === "selection" ? String(resolution.selection) : resolution.type,
    weights: weights.map(String),
    by: (resolution.type === "distribution" && resolution.by) || "",
    override: resolution.type === "variant" ? variantToText(resolution.variant, feature.type) : "",
    seenVariants: fingerprints(feature.variants),
  };
}

/** If the variants have moved since the form was opened, the choice and the weights follow them. */
export function readResolution(form: Form, { variants }: Feature): ResolutionValues {
  const positionNow = positionsNow(form, "seen-variants", variants);
  const typedWeights = new Map(
    form.rows("weight", (position) => [positionNow(position + 1), form.trimmed(`weight-${position}`)] as const),
  );
  const serve = form.text("serve");
  return {
    serve: /^\d+$/.test(serve) ? String(positionNow(Number(serve))) : serve,
    weights: variants.map((_, position) => typedWeights.get(position + 1) ?? "0"),
    by: form.trimmed("by"),
    override: form.text("override"),
    seenVariants: fingerprints(variants),
  };
}

function toWeight(text: string): number {
  if (/^-?\d*([.,]\d+)?$/.test(text) && text !== "-") return Number(text.replace(",", "."));
  throw new FormErrors([
    { field: "weights", message: `${quote(text)} is not a percentage. Write a number from 0 to 100.` },
  ]);
}

export function toResolution({ serve, weights, by, override }: ResolutionValues, { type }: Feature): Resolution {
  if (serve === "distribution") return { type: serve, distribution: weights.map(toWeight), ...(by && { by }) };
  if (serve === "variant") return { type: serve, variant: variantReader(type)(override, "override") };
  if (/^[1-9]\d*$/.test(serve)) return { type: "selection", selection: Number(serve) };
  throw new FormErrors([{ field: "serve", message: "Choose what to serve." }]);
}

const FIELDS: Record<string, string> = { selection: "serve", distribution: "weights", by: "by", variant: "override" };

export function placeResolutionIssue({ path, message }: Issue): FieldError {
  return { field: FIELDS[/\.resolution\.(selection|distribution|by|variant)\b[^.]*$/.exec(path)?.[1] ?? ""], message };
}
