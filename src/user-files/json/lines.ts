// JSON Lines of one user a line, read a piece at a time.
import type { Json } from "../../support/json.js";
import { isRecord } from "../../support/records.js";
import type { FoundTable } from "../table.js";
import { chooseList } from "./choose-list.js";
import { findLists, unwrap, wrapperOf } from "./find-lists.js";
import { cellsOf, entriesIn } from "./read.js";

/** More than the choice of a list looks at. */
const SAMPLE_ENTRIES = 30;

export const isJsonLines = (head: string) => /^\s*\{.*\}[ \t,]*(\/\/.*)?\n/.test(head);

export function* entriesOf(pieces: Iterable<string>): Generator<unknown> {
  let lines = 0;
  for (const text of pieces) {
    yield* entriesIn(text, lines);
    lines += text.split("\n").length - 1;
  }
}

/** The wrapper that every entry has. In most files the first entry shows that there is none. */
function commonWrapper(entries: Iterable<unknown>): string | undefined {
  let common: string | undefined;
  for (const entry of entries) {
    const wrapper = wrapperOf([entry], []);
    common ??= wrapper;
    if (!wrapper || wrapper !== common) return undefined;
  }
  return common;
}

/** Gives each user's cells to `take`. Undefined when the users may be in lists inside the lines, as in pages of replies. */
export function scanJsonLines(
  entries: () => Iterable<unknown>,
  take: (cells: Json[]) => void,
  path: string | undefined,
): Omit<FoundTable, "rows"> | undefined {
  const wrapper = commonWrapper(entries());
  const columns = new Map<string, number>();
  // The list is chosen on the first entries, and on each that is the first with some list, or with objects in it.
  const samples: unknown[] = [];
  const lists = new Set<string>();
  const choose = () => {
    const top = { ...findLists(samples), wrapper };
    const { list, notes, questions } = chooseList(top, path);
    return list === top ? { notes, questions } : undefined;
  };
  let number = 0;
  for (const entry of entries()) {
    const user = wrapper && isRecord(entry) ? unwrap(entry, wrapper) : entry;
    if (++number <= SAMPLE_ENTRIES) samples.push(user);
    if (number === SAMPLE_ENTRIES && !choose()) return undefined;
    const cells = cellsOf(user, number, columns);
    const known = lists.size;
    for (const [position, cell] of cells.entries())
      if (Array.isArray(cell)) lists.add(`${position} ${cell.some(isRecord)}`);
    if (number > SAMPLE_ENTRIES && lists.size > known) samples.push(user);
    take(cells);
  }
  const choice = choose();
  return choice && { format: "JSON Lines", columns: [...columns.keys()], wrapper, ...choice };
}
