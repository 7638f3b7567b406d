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

export function nearest(word: string, known: Iterable<string>): string | undefined {
  const wanted = word.slice(0, 100).toLowerCase();
  let best: { name: string; score: number } | undefined;
  for (const name of known) {
    const candidate = name.slice(0, 100).toLowerCase();
    // "email" means "user.email" more surely than it means "key", though "key" is fewer edits away.
    const isTail = candidate.endsWith(`.${wanted}`) || wanted.endsWith(`.${candidate}`);
    const score = isTail ? 0.5 : distance(wanted, candidate);
    if (!best || score < best.score) best = { name, score };
  }
  return best?.name;
}
