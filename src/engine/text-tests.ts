// The four ways to compare text. Each is defined on folded text; the short cuts only spare the folding.
import type { Scalar } from "../support/json.js";
import { PieceIndex } from "./piece-index.js";
import { foldText } from "./values.js";

export type TextMatch = "whole" | "part" | "start" | "end";

/**
 * The last characters of the wanted values. An input that ends in any other ASCII character cannot equal one of them,
 * even after folding, so most inputs are turned away without being folded.
 */
class LastCharacters {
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

/** Lists up to this long are quicker to try one by one than to index. */
const SHORT_LIST = 8;

/** The most work that a list takes, in steps of about 10 ns, and whether an index makes that less. */
export function stepsToSearch(match: TextMatch, values: readonly Scalar[]) {
  if (match === "whole") return { isIndexed: false, perText: 0, perCharacter: 0 };
  const oneByOne = { isIndexed: false, perText: values.length, perCharacter: values.length / 2 };
  if (values.length <= SHORT_LIST) return oneByOne;
  const comparisons = Math.log2(values.length);
  // A substring is looked for at every place, and each comparison there can run to the end of the longest value.
  const longest =
    match === "part" ? values.reduce<number>((most, value) => Math.max(most, String(value).length), 0) : 0;
  const perCharacter = comparisons * (match === "part" ? 1 + longest / 8 : 0.25);
  return perCharacter < oneByOne.perCharacter ? { isIndexed: true, perText: comparisons, perCharacter } : oneByOne;
}

const indexFor = (match: TextMatch, wanted: string[]) =>
  stepsToSearch(match, wanted).isIndexed ? new PieceIndex(wanted, match === "end" ? -1 : 1) : undefined;

export const TEXT_TESTS: Record<TextMatch, (wanted: string[]) => (input: Scalar) => boolean> = {
  whole(wanted) {
    const set = new Set(wanted);
    const lastCharacters = new LastCharacters(wanted);
    return (input) => (typeof input !== "string" || lastCharacters.mayFit(input)) && set.has(foldText(input));
  },
  part(wanted) {
    const index = indexFor("part", wanted);
    return (input) => {
      const text = foldText(input);
      if (!index) return wanted.some((part) => text.includes(part));
      for (let place = 0; place < Math.max(1, text.length); place++) if (index.hasAt(text, place)) return true;
      return false;
    };
  },
  start(wanted) {
    const index = indexFor("start", wanted);
    return (input) => {
      const text = foldText(input);
      return index ? index.hasAt(text, 0) : wanted.some((start) => text.startsWith(start));
    };
  },
  end(wanted) {
    const [only] = wanted;
    if (only !== undefined && wanted.length === 1)
      return (input) => endsWith(typeof input === "string" ? input : String(input), only);
    const index = indexFor("end", wanted);
    return (input) => {
      const text = foldText(input);
      return index ? index.hasAt(text, text.length - 1) : wanted.some((end) => text.endsWith(end));
    };
  },
};
