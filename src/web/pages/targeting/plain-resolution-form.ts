// The fields for a variant, a split or an unlisted value. Each step of a schedule has a set, with its own prefix.

import type { Feature, PlainResolution } from "../../../engine/types.js";
import type { Issue } from "../../../format/errors.js";
import { quote } from "../../../support/words.js";
import { fingerprints, positionsNow } from "../../forms/fingerprint.js";
import { type FieldError, type Form, FormErrors } from "../../forms/form.js";
import { variantReader, variantToText } from "../../forms/variant-text.js";

export interface PlainValues {
  /** Goes before the name of each field. */
  prefix: string;
  /** A variant's position, "distribution" or "variant"; outside a step, also "schedule". */
  serve: string;
  weights: string[];
  by: string;
  override: string;
  seenVariants: string;
  /** A variant that had a share has changed or gone since the form was opened. */
  hasLostShare?: boolean;
}

/** The position of a variant that has changed or gone since the form was opened. */
export const LOST = "0";
export const LOST_VARIANT = "The variant that you chose has been changed or removed. Choose again.";
const LOST_SHARE = "A variant that had a share has been changed or removed. Set the weights again.";

export function plainValues(resolution: PlainResolution, feature: Feature, prefix = ""): PlainValues {
  const whole = resolution.type === "selection" ? resolution.selection : feature.defaultSelection;
  const weights =
    resolution.type === "distribution"
      ? resolution.distribution
      : feature.variants.map((_, position) => (position + 1 === whole ? 100 : 0));
  return {
    prefix,
    serve: resolution.type === "selection" ? String(resolution.selection) : resolution.type,
    weights: weights.map(String),
    by: (resolution.type === "distribution" && resolution.by) || "",
    override: resolution.type === "variant" ? variantToText(resolution.variant, feature.type) : "",
    seenVariants: fingerprints(feature.variants),
  };
}

/** Shares in hundredths of a percent that add up to exactly 100. The first ones take what does not divide. */
function evenWeights(count: number): string[] {
  const share = Math.floor(10_000 / count);
  return Array.from({ length: count }, (_, position) => String((share + (position < 10_000 % count ? 1 : 0)) / 100));
}

export const splitsEvenly = (form: Form, prefix = "") => form.text("intent") === `${prefix}split-evenly`;

/** If the variants have moved since the form was opened, the choice and the weights follow them. */
export function readPlain(form: Form, { variants }: Feature, prefix = ""): PlainValues {
  const positionNow = positionsNow(form.text(`seen-${prefix}variants`), variants);
  const rows = form.rows(
    `${prefix}weight`,
    (row) => [positionNow(row + 1), form.trimmed(`${prefix}weight-${row}`)] as const,
  );
  const typedWeights = new Map(rows);
  const serve = form.text(`${prefix}serve`);
  return {
    prefix,
    serve: /^\d+$/.test(serve) ? String(positionNow(Number(serve))) : serve,
    weights: variants.map((_, position) => typedWeights.get(position + 1) ?? "0"),
    by: form.trimmed(`${prefix}by`),
    override: form.text(`${prefix}override`),
    seenVariants: fingerprints(variants),
    hasLostShare: rows.some(([position, weight]) => position === 0 && Number(weight) !== 0),
    ...(splitsEvenly(form, prefix) && {
      serve: "distribution",
      weights: evenWeights(variants.length),
      hasLostShare: false,
    }),
  };
}

function toWeight(text: string, field: string): number {
  if (/^-?\d*([.,]\d+)?$/.test(text) && text !== "-") return Number(text.replace(",", "."));
  throw new FormErrors([{ field, message: `${quote(text)} is not a percentage. Write a number from 0 to 100.` }]);
}

export function toPlain(values: PlainValues, { type }: Feature): PlainResolution {
  const { prefix, serve, weights, by, override, hasLostShare } = values;
  if (serve === "distribution") {
    if (hasLostShare) throw new FormErrors([{ field: `${prefix}weights`, message: LOST_SHARE }]);
    const distribution = weights.map((text) => toWeight(text, `${prefix}weights`));
    return { type: serve, distribution, ...(by && { by }) };
  }
  if (serve === "variant") return { type: serve, variant: variantReader(type)(override, `${prefix}override`) };
  if (/^[1-9]\d*$/.test(serve)) return { type: "selection", selection: Number(serve) };
  throw new FormErrors([{ field: `${prefix}serve`, message: serve === LOST ? LOST_VARIANT : "Choose what to serve." }]);
}

const FIELDS: Record<string, string> = { selection: "serve", distribution: "weights", by: "by", variant: "override" };

export function placePlainIssue({ path, message }: Issue, prefix = ""): FieldError {
  const field = FIELDS[/\.resolution\.(selection|distribution|by|variant)\b[^.]*$/.exec(path)?.[1] ?? ""];
  return { field: field && prefix + field, message };
}
