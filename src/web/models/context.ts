import { valueText } from "../../analysis/words/sentences.js";
import type { Context } from "../../engine/types.js";
import { shorten } from "../../support/words.js";

const MOST_INPUTS = 200;

/** Empty for an absent input. */
export function cellText(value: unknown, length = 60): string {
  if (value === undefined || value === null) return "";
  return shorten(typeof value === "string" && value !== "" ? value : valueText(value), length);
}

export function contextRows(context: Context, usedInputs: readonly string[] = []) {
  return Object.entries(context)
    .slice(0, MOST_INPUTS)
    .map(([name, value]) => ({ name, value: cellText(value, 500), isUsed: usedInputs.includes(name) }));
}
