import RandExp from "randexp";

const SAMPLES = 12;
const LONGEST_REPEAT = 2;

/** RE2's syntax where JavaScript's differs, as something that matches a part of the same. */
const REWRITES: [RegExp, string][] = [
  [/\\Q(.*?)\\E/g, "$1"],
  [/\(\?[imsU-]+\)|\\[Az]/g, ""],
  [/\(\?(?:[imsU-]+:|P?<\w+>)/g, "(?:"],
  [/\[:(?:alpha|lower|alnum|word):\]/g, "a-z"],
  [/\[:upper:\]/g, "A-Z"],
  [/\[:x?digit:\]|\\p(?:N|\{Nd?\})/g, "\\d"],
  [/\\p\{Lu\}/g, "A"],
  [/\\p(?:L|\{Ll?\})/g, "a"],
];

/** Texts that may match a pattern, the same every time. The caller tests them. */
export function samplesOf(pattern: string): string[] {
  try {
    const maker = new RandExp(REWRITES.reduce((text, [from, to]) => text.replace(from, to), pattern));
    maker.max = LONGEST_REPEAT;
    let state = 1;
    maker.randInt = (low, high) => {
      state = (state * 48_271) % 2_147_483_647;
      return low + (state % (high - low + 1));
    };
    const samples = new Set(Array.from({ length: SAMPLES }, () => maker.gen()));
    const oddness = (text: string) => text.replace(/[a-z\d]/g, "").length;
    return [...samples].sort((a, b) => oddness(a) - oddness(b));
  } catch {
    return [];
  }
}
