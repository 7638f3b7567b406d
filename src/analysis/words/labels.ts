// Short labels for values that are shown together. Each keeps what tells its value from the others.
import { assertDefined, groupBy, sameJson } from "../../support/records.js";
import { shorten } from "../../support/words.js";
import { valueText } from "./sentences.js";

const MOST_FACTS = 3;
const LONGEST_WORD = 8;

const isContainer = (value: unknown): value is object => typeof value === "object" && value !== null;
const memberOf = (owner: object, key: string | number): unknown =>
  typeof key === "number" ? (owner as unknown[])[key] : Object.getOwnPropertyDescriptor(owner, key)?.value;
const kindOf = (value: unknown) => (Array.isArray(value) ? "list" : isContainer(value) ? "object" : "scalar");

/** The items that share a key with another, in groups. */
function alike<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[][] {
  return [...groupBy(items, keyOf).values()].filter((group) => group.length > 1);
}

/** Where texts first differ, moved back to the start of that word if it is near. */
function partingOf([first = "", ...others]: readonly string[]): number {
  let end = 0;
  while (end < first.length && others.every((other) => other[end] === first[end])) end++;
  if (/[\ud800-\udbff]/.test(first[end - 1] ?? "")) end--;
  const word = /[\p{L}\p{N}]*$/u.exec(first.slice(Math.max(0, end - LONGEST_WORD), end))?.[0] ?? "";
  return word.length < LONGEST_WORD ? end - word.length : end;
}

/** Cuts each text at its end, or, where that makes two alike, drops the start that they share. */
function cutApart(texts: readonly string[], room: number): string[] {
  const cuts = texts.map((text) => ({ text, label: shorten(text, room) }));
  for (let round = 0; round < MOST_FACTS; round++) {
    for (const group of alike(cuts, ({ label }) => label)) {
      if (group.every(({ text }) => text === group[0]?.text)) continue;
      const start = partingOf(group.map(({ text }) => text));
      if (start > 0) for (const cut of group) cut.label = shorten(`…${cut.text.slice(start)}`, room);
    }
  }
  return cuts.map(({ label }) => label);
}

/** The innermost member in which the values first differ, and what each has there. */
function firstDifference(values: readonly unknown[], name = ""): { name: string; members: readonly unknown[] } {
  if (!values.every(isContainer)) return { name, members: values };
  // Listing a long list's keys as text would take longer than comparing its items.
  const keys: Iterable<string | number> = values.every((value) => Array.isArray(value))
    ? values.reduce((a, b) => (b.length > a.length ? b : a), []).keys()
    : new Set(values.flatMap((value) => Object.keys(value)));
  for (const key of keys) {
    const members = values.map((value) => memberOf(value, key));
    if (members.every((member) => sameJson(member, members[0]))) continue;
    return firstDifference(members, Array.isArray(values[0]) ? `${name}[${key}]` : String(key));
  }
  return { name, members: values };
}

interface Entry {
  value: unknown;
  label: string;
  facts: string[];
}

/** Gives each object or list a fact such as "burst: 10", and more until it is alone in having them. */
function addFacts(group: readonly Entry[], room: number, left = MOST_FACTS): void {
  const { name, members } = firstDifference(group.map(({ value }) => value));
  if (name === "") return;
  const texts = members.map((member) => (member === undefined ? "" : valueText(member)));
  const cuts = cutApart(texts, room - Math.min(name.length + 2, Math.floor(room / 2)));
  const parts = group.map((entry, position) => ({ entry, cut: assertDefined(cuts[position]) }));
  for (const { entry, cut } of parts) {
    entry.facts.push(cut ? `${shorten(name, room - cut.length - 2)}: ${cut}` : `no ${shorten(name, room - 3)}`);
  }
  for (const same of left > 1 ? alike(parts, ({ cut }) => cut) : []) {
    addFacts(
      same.map(({ entry }) => entry),
      room,
      left - 1,
    );
  }
}

/**
 * One label for each of these different values, no two alike. A label fits `room`, unless it takes several members to
 * tell its value apart. The last resort is the value's position.
 */
export function labelsApart(values: readonly unknown[], room: number): string[] {
  const texts = values.map(valueText);
  const entries = cutApart(texts, room).map(
    (label, position): Entry => ({ value: values[position], label, facts: [] }),
  );
  const containers = entries.filter(({ value }) => isContainer(value));
  for (const group of alike(containers, ({ value }) => kindOf(value))) addFacts(group, room);
  for (const [position, entry] of entries.entries()) {
    if (entry.label !== texts[position] && entry.facts.length > 0) entry.label = entry.facts.join(", ");
  }
  for (const entry of alike(entries, ({ label }) => label).flat()) entry.label += ` #${entries.indexOf(entry) + 1}`;
  return entries.map(({ label }) => label);
}
