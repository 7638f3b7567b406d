import { distance } from "fastest-levenshtein";

export function formatCount(count: number): string {
  return count < 1000 ? String(count) : count.toLocaleString("en-US");
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}

export function shorten(text: string, length = 60): string {
  return text.length > length ? `${text.slice(0, length - 1).toWellFormed()}…` : text;
}

export function quote(text: string): string {
  return JSON.stringify(shorten(text));
}

/** "a, b and c", or "a, b and 7 more" past `most`. */
export function listWords(words: readonly string[], joiner = "and", most = Number.POSITIVE_INFINITY): string {
  const shown = words.length > most ? [...words.slice(0, most), `${formatCount(words.length - most)} more`] : words;
  return shown.length < 2 ? shown.join("") : `${shown.slice(0, -1).join(", ")} ${joiner} ${shown.at(-1)}`;
}

/** Edits from one name to another. "Signed up" means "user.signedUp" more surely than "key", though that is fewer edits. */
function gap(a: string, b: string): number {
  const [first, second] = [a.slice(0, 100).toLowerCase(), b.slice(0, 100).toLowerCase()];
  const tailOf = (name: string) => name.slice(name.lastIndexOf(".") + 1).replace(/[ _-]/g, "");
  const edits = distance(first, second);
  return tailOf(first) === tailOf(second) ? Math.min(edits, 1.5 + edits / 100) : edits;
}

export const isNear = (a: string, b: string) => gap(a, b) <= Math.max(2, Math.min(a.length, b.length) / 3);

export function nearest(word: string, known: Iterable<string>): string | undefined {
  let best: { name: string; score: number } | undefined;
  for (const name of known) {
    const score = gap(word, name);
    if (!best || score < best.score) best = { name, score };
  }
  return best?.name;
}
