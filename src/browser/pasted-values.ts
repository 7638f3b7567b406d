// Which values a piece of text stands for, each as a line of the values' text area.

import { bracketedItems, commaItems, isNumeral, type ListItem, toItem } from "../format/list-text.js";
import { filledLines, itemToLine } from "../format/value-lines.js";

const PATTERN_SIGNS = /[\\^[\]{}|*]|\$$|\)[?+]/;

/** `[123]` and `[a-z,0-9]` could be lists, but are more likely patterns whose operator has yet to be chosen. */
function isClearlyList(text: string, items: ListItem[], kind: string): boolean {
  if (items.some(({ isQuoted }) => isQuoted) || text.includes("\n")) return true;
  return kind !== "pattern" && items.length > 1 && (/,\s/.test(text) || items.every((item) => isNumeral(item.text)));
}

function yamlItems(lines: string[]): ListItem[] | undefined {
  const rows = /^[\w.-]+:$/.test(lines[0] ?? "") ? lines.slice(1) : lines;
  const isList = rows.length > 0 && rows.every((row) => /^-\s/.test(row));
  return isList ? rows.map((row) => toItem(row.slice(1).trim())) : undefined;
}

function itemsOfLine(line: string, kind: string): ListItem[] {
  const items = commaItems(line);
  if (items.every(({ isQuoted }) => isQuoted) && items.length > 0) return items;
  // A comma belongs to a pattern, and to a single value such as 1,000.
  const keepsCommas = kind !== "text" || items.some(({ text, isQuoted }) => !isQuoted && PATTERN_SIGNS.test(text));
  return keepsCommas ? [{ text: line, isQuoted: false }] : items;
}

/** `kind` is the operator's. A line that is one of the `known` values stays whole. */
export function pastedValues(pasted: string, kind: string, known: string[]): string[] {
  const text = pasted.replace(/\r\n?/g, "\n").trim();
  const bracketed = bracketedItems(text);
  if (bracketed) return isClearlyList(text, bracketed, kind) ? bracketed.map(itemToLine) : [text];
  const items =
    yamlItems(filledLines(text)) ??
    filledLines(text.replaceAll("\t", "\n")).flatMap((line) =>
      known.includes(line) ? [{ text: line, isQuoted: false }] : itemsOfLine(line, kind),
    );
  return items.map(itemToLine);
}

/** What typed text would be split into, if the reader asks. */
export function offeredValues(typed: string): string[] {
  return (bracketedItems(typed) ?? itemsOfLine(typed, "text")).map(itemToLine);
}
