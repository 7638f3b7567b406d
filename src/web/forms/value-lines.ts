// A condition's values as text, one a line. Any list survives the round trip exactly.
import { isScalar } from "../../engine/records.js";
import type { Scalar } from "../../engine/types.js";

function fromLine(line: string): Scalar {
  if (line === "true" || line === "false") return line === "true";
  // Only a number that prints back the same, so that 007 and 2.10 stay as typed.
  if (Number.isFinite(Number(line)) && String(Number(line)) === line) return Number(line);
  if (!line.startsWith('"') || !line.endsWith('"')) return line;
  try {
    const value: unknown = JSON.parse(line);
    return isScalar(value) ? value : line;
  } catch {
    return line;
  }
}

function toLine(value: Scalar): string {
  const text = String(value);
  const isSafe = text !== "" && text === text.trim() && !/[\p{Cc}\p{Cs}]/u.test(text) && fromLine(text) === value;
  return isSafe ? text : JSON.stringify(value);
}

export const valuesToLines = (values: readonly Scalar[]) => values.map(toLine).join("\n");

export function valuesFromLines(text: string): Scalar[] {
  return text.split("\n").flatMap((line) => (line.trim() === "" ? [] : [fromLine(line.trim())]));
}
