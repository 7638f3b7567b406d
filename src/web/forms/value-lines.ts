// A condition's values as text, one a line. Any list survives the round trip exactly.
import { CONFIG_LIMITS } from "../../engine/limits.js";
import type { Scalar } from "../../engine/types.js";

const JSON_STRING = /^"(?:[ !#-[\]-\uffff]|\\["\\/bfnrt]|\\u[\da-fA-F]{4})*"$/;

function fromLine(line: string): Scalar {
  if (line === "true" || line === "false") return line === "true";
  // Only a number that prints back the same, so that 007 and 2.10 stay as typed.
  if (Number.isFinite(Number(line)) && String(Number(line)) === line) return Number(line);
  return JSON_STRING.test(line) ? JSON.parse(line) : line;
}

function toLine(value: Scalar): string {
  const text = String(value);
  const isSafe = text !== "" && text === text.trim() && !/[\p{Cc}\p{Cs}]/u.test(text) && fromLine(text) === value;
  return isSafe ? text : JSON.stringify(value);
}

export const valuesToLines = (values: readonly Scalar[]) => values.map(toLine).join("\n");

export function filledLines(text: string): string[] {
  return text.match(/\S(?:[^\n]*\S)?/g) ?? [];
}

export function valuesFromLines(text: string): Scalar[] {
  const lines = filledLines(text);
  // A list that is going to be refused for its length need not be read.
  return lines.length > CONFIG_LIMITS.values ? lines : lines.map(fromLine);
}
