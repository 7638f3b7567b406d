import { distance } from "fastest-levenshtein";

export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}

export function shorten(text: string, length = 60): string {
  return text.length > length ? `${text.slice(0, length - 1).toWellFormed()}…` : text;
}

export const capitalised = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

export function quote(text: string): string {
  return JSON.stringify(shorten(text));
}

/** "a, b and c", or "a, b and 7 more" past `most`. */
export function listWords(words: readonly string[], joiner = "and", most = Number.POSITIVE_INFINITY): string {
  const shown = words.length > most ? [...words.slice(0, most), `${formatCount(words.length - most)} more`] : words;
  return shown.length < 2 ? shown.join("") : `${shown.slice(0, -1).join(", ")} ${joiner} ${shown.at(-1)}`;
}

export const noSuch = (what: string, key: string, known: readonly string[]) =>
  `There is no ${what} ${quote(key)}. The config has ${listWords(known, "and", 15) || "none"}.`;

/** Edits from one name to another. "Signed up" means "user.signedUp" more surely than "key", though that is fewer edits. */
function editsBetween(a: string, b: string): number {
  const [first, second] = [a.slice(0, 100).toLowerCase(), b.slice(0, 100).toLowerCase()];
  const tailOf = (name: string) => name.slice(name.lastIndexOf(".") + 1).replace(/[ _-]/g, "");
  const edits = distance(first, second);
  return tailOf(first) === tailOf(second) ? Math.min(edits, 1.5 + edits / 100) : edits;
}

function isNear(typed: string, name: string): boolean {
  const [first, second] = [typed.toLowerCase(), name.toLowerCase()];
  const length = Math.min(first.length, second.length);
  if (length >= 3 && (first.startsWith(second) || second.startsWith(first))) return true;
  const edits = editsBetween(first, second);
  // Two edits turn one short word into any other, so there they count only as swapped letters.
  const letters = (word: string) => [...word].sort().join("");
  return length < 5
    ? edits < 2 || (edits === 2 && letters(first) === letters(second))
    : edits <= Math.max(2, length / 3);
}

/** The known name that was most likely meant, if any is near. */
export function nearName(typed: string, known: Iterable<string>): string | undefined {
  return [...known]
    .filter((name) => isNear(typed, name))
    .sort((a, b) => editsBetween(typed, a) - editsBetween(typed, b))[0];
}

/** What to write instead of an unknown name: the near one, or else all of them. */
export function suggest(typed: string, known: readonly string[], prefix = ""): string {
  const name = nearName(typed, known);
  if (name !== undefined) return `Did you mean ${prefix ? prefix + name : quote(name)}?`;
  const names = known.map((each) => prefix + shorten(each));
  return `Use ${listWords(names, "or", 30)}.`;
}

/** "a flagd file", "an Unleash file" */
export const aFileOf = (tool: string) => `${/^[AEIOU]/.test(tool) ? "an" : "a"} ${tool} file`;
