import { RE2JS } from "re2js";
import { CONFIG_LIMITS } from "./limits.js";

const TOKEN =
  /\\Q.*?(?:\\E|$)|\\[pPx]\{[^}]*\}|\\.|\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]\\])*\]|\{(\d+)(?:,(\d*))?\}|\(\?[a-zU-]*\)|./gsu;
const UNICODE_CLASS_SIZE = 40;
const FOLDED_WIDE_RANGE_SIZE = 1200;

/**
 * About how many instructions a pattern compiles to, told without compiling it: `(?:…){1000}` takes half a second
 * to compile. Unicode classes and wide ranges under `(?i)` are one instruction but slow to build, and count as many.
 */
export function patternSize(pattern: string): number {
  const ignoresCase = /\(\?[a-zU]*i/.test(pattern);
  const outerSizes: number[] = [];
  let size = 2;
  let last = 0;
  let tables = 0;
  for (const [token, least, most] of pattern.matchAll(TOKEN)) {
    if (token === "(") {
      outerSizes.push(size);
      size = 0;
    } else if (token === ")") {
      last = size + 1;
      size = (outerSizes.pop() ?? 0) + last;
    } else if (least !== undefined) {
      const times = Math.max(1, Math.min(1000, Number(most || least)));
      size += last * (times - 1) + (most === undefined ? 0 : times);
      last *= times;
    } else if ("*+?".includes(token) || token.startsWith("(?")) {
      size += 1;
      last += 1;
    } else {
      last = token.startsWith("\\Q") ? token.length : 1;
      size += last;
      tables += (token.match(/\\p/gi)?.length ?? 0) * UNICODE_CLASS_SIZE;
      if (ignoresCase)
        tables += (token.match(/-(?:\\x\{|[\u0800-\u{10ffff}])/gu)?.length ?? 0) * FOLDED_WIDE_RANGE_SIZE;
    }
  }
  return outerSizes.reduce((total, outer) => total + outer, size + tables);
}

export function patternProblem(pattern: string): string | undefined {
  if (pattern.length > CONFIG_LIMITS.patternLength) {
    return `This pattern is over the limit of ${CONFIG_LIMITS.patternLength} characters. Shorten or split it.`;
  }
  try {
    RE2JS.compile(pattern);
    return undefined;
  } catch (error) {
    const cause = error instanceof Error ? error.message.replace("error parsing regexp: ", "") : String(error);
    if (/`\(\?<?[=!]/.test(cause)) {
      return "RE2 patterns cannot use look-around (look-ahead or look-behind). Use a second condition instead.";
    }
    if (/`\\[1-9k]`|`\(\?P=/.test(cause))
      return "RE2 patterns cannot use a back-reference. Write the text out instead.";
    return `This is not a valid RE2 pattern (${cause}). Put \\ before a character that should stand for itself.`;
  }
}
