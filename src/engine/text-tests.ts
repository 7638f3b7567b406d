// The four ways to compare text. Each is defined on folded text; the short cuts only spare the folding.
import type { Scalar } from "../support/json.js";
import { foldText } from "./values.js";

export type TextMatch = "whole" | "part" | "start" | "end";

/**
 * Whether an input can end as one of `wanted` does. Nothing composes with a following ASCII character, so one at
 * the end survives folding, and most inputs are turned away on their last character without being folded.
 */
class Endings {
  private readonly possible = new Uint8Array(128);
  private readonly acceptsAll: boolean;

  constructor(wanted: string[]) {
    this.acceptsAll = wanted.includes("");
    for (const text of wanted) this.possible[text.charCodeAt(text.length - 1)] = 1;
  }

  mayFit(input: string): boolean {
    const code = input.charCodeAt(input.length - 1);
    return this.acceptsAll || code > 127 || this.possible[lowerAscii(code)] === 1;
  }
}

const lowerAscii = (code: number) => (code >= 65 && code <= 90 ? code + 32 : code);

function endsWith(input: string, end: string): boolean {
  const offset = input.length - end.length;
  for (let position = end.length - 1; position >= 0; position--) {
    if (offset + position < 0) return false;
    const code = input.charCodeAt(offset + position);
    if (code > 127) return foldText(input).endsWith(end);
    if (lowerAscii(code) !== end.charCodeAt(position)) return false;
  }
  return true;
}

export const TEXT_TESTS: Record<TextMatch, (wanted: string[]) => (input: Scalar) => boolean> = {
  whole(wanted) {
    const set = new Set(wanted);
    const endings = new Endings(wanted);
    return (input) => (typeof input !== "string" || endings.mayFit(input)) && set.has(foldText(input));
  },
  part: (wanted) => (input) => {
    const text = foldText(input);
    return wanted.some((part) => text.includes(part));
  },
  start: (wanted) => (input) => {
    const text = foldText(input);
    return wanted.some((start) => text.startsWith(start));
  },
  end(wanted) {
    const [only] = wanted;
    if (only !== undefined && wanted.length === 1)
      return (input) => endsWith(typeof input === "string" ? input : String(input), only);
    return (input) => {
      const text = foldText(input);
      return wanted.some((end) => text.endsWith(end));
    };
  },
};
