// The values of a condition on a flag, one a line. They have that flag's type, and a variant's name stands for it.
import type { Feature, Variant } from "../../../engine/types.js";
import { filledLines, fromLine, toLine } from "../../../format/value-lines.js";
import { variantReader } from "../../forms/variant-text.js";

export function servedLine(value: Variant, { type, variants, variantNames }: Feature): string {
  if (type !== "string" || typeof value !== "string") return JSON.stringify(value);
  if (variantNames?.includes(value) && !variants.includes(value)) return JSON.stringify(value);
  return typeof fromLine(value) === "string" ? toLine(value) : value;
}

/** Throws FormErrors for `field`. */
export function servedFromLines(
  text: string,
  { type, variants, variantNames = [] }: Feature,
  field: string,
): Variant[] {
  const readTyped = variantReader(type);
  return filledLines(text).map((line) => {
    const named = variants[variantNames.indexOf(line)];
    if (type === "string") {
      const read = fromLine(line);
      if (typeof read === "string" && read !== line) return read;
      return named === undefined || variants.includes(line) ? line : named;
    }
    try {
      return readTyped(line, field);
    } catch (error) {
      if (named === undefined) throw error;
      return named;
    }
  });
}
