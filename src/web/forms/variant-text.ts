// A variant as it is typed: JSON only for a flag of type `any`.
import { ConfigError } from "../../engine/errors.js";
import { parseJsonText } from "../../engine/json-text.js";
import { KB } from "../../engine/limits.js";
import type { FeatureType, Variant } from "../../engine/types.js";
import { quote } from "../../engine/words.js";
import { FormErrors } from "./form.js";

/** JSON5 is parsed on the request's own thread, so a longer value has to go through the config editor. */
const LONGEST_JSON = 200 * KB;

export function variantToText(value: Variant, type: FeatureType): string {
  return type === "any" ? JSON.stringify(value) : String(value);
}

export function variantFromText(text: string, type: FeatureType, field: string): Variant {
  const refuse = (message: string) => new FormErrors([{ field, message }]);
  const trimmed = text.trim();
  if (type === "string") return text;
  if (trimmed === "") throw refuse("A value is missing. Type one.");
  if (type === "boolean") {
    if (!/^(true|false)$/i.test(trimmed)) throw refuse(`${quote(trimmed)} is not true or false.`);
    return trimmed.toLowerCase() === "true";
  }
  if (type === "number") {
    if (!/^[+-]?(\d+(\.\d+)?|\.\d+)(e[+-]?\d+)?$/i.test(trimmed))
      throw refuse(`${quote(trimmed)} is not a number. Write one such as 10 or 2.5.`);
    return Number(trimmed);
  }
  if (text.length > LONGEST_JSON)
    throw refuse(`This value is over ${LONGEST_JSON / KB} KB. Edit it on the Config page.`);
  try {
    return parseJsonText(text) as Variant;
  } catch (error) {
    throw error instanceof ConfigError
      ? refuse(`${quote(trimmed)} is not JSON; text needs quotes. ${error.message}`)
      : error;
  }
}
