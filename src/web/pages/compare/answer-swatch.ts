import type { ShownAnswer } from "../../../analysis/words/model.js";
import { shorten } from "../../../support/words.js";
import { type Swatch, swatchFor } from "../../models/swatch.js";

/** Other tools may list true first. It still looks as it does on every other page, and so does false. */
export function answerSwatch({ label, variantIndex, truth, error }: ShownAnswer): Swatch {
  const isBoolean = truth !== undefined && variantIndex > 0;
  const swatch = swatchFor(isBoolean ? { label: String(truth), variantIndex: truth ? 2 : 1 } : { label, variantIndex });
  return { ...swatch, label, brief: shorten(label, 24), ...(error && { tone: "v-error", mark: "!" }) };
}
