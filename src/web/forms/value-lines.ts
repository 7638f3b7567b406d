// A condition's values as text, one a line. Any list survives the round trip exactly.
import { CONFIG_LIMITS } from "../../format/limits.js";
import { fromLine, joinLines, splitLines, toLine } from "../../format/value-lines.js";
import type { Scalar } from "../../support/json.js";

export const valuesToLines = (values: readonly Scalar[]) => joinLines(values.map(toLine));

export function valuesFromLines(text: string, arePatterns = false): Scalar[] {
  const lines = splitLines(text, arePatterns);
  // A list that is going to be refused for its length need not be read.
  return lines.length > CONFIG_LIMITS.values ? lines : lines.map(fromLine);
}
